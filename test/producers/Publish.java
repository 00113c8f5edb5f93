import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.avro.Schema;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.message.BinaryMessageEncoder;
import org.apache.avro.message.RawMessageEncoder;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** Publishes as a Java application would. Takes a job as JSON on stdin; see clients.ts. */
public class Publish {
  static final ObjectMapper JSON = new ObjectMapper();
  static final Map<String, Integer> IDS = new HashMap<>();
  static JsonNode job;

  public static void main(String[] args) throws Exception {
    job = JSON.readTree(System.in);
    for (JsonNode session : job.get("sessions")) send(session);
    for (JsonNode file : job.path("files")) write(file);
    System.out.print("[]");
  }

  static void send(JsonNode session) throws Exception {
    String ending = session.path("transaction").textValue();
    Map<String, Object> settings = new HashMap<>();
    settings.put("bootstrap.servers", job.get("brokers").asText());
    settings.put("compression.type", session.get("compression").asText());
    if (ending != null) settings.put("transactional.id", job.get("name").asText());
    try (var producer =
        new KafkaProducer<>(settings, new StringSerializer(), new ByteArraySerializer())) {
      if (ending != null) {
        producer.initTransactions();
        producer.beginTransaction();
      }
      var sends = new ArrayList<Future<?>>();
      for (JsonNode record : session.get("records")) {
        String topic = record.get("topic").asText(), key = record.get("key").textValue();
        sends.add(producer.send(new ProducerRecord<>(topic, key, encode(record))));
      }
      for (var sent : sends) sent.get();
      if ("commit".equals(ending)) producer.commitTransaction();
      if ("abort".equals(ending)) producer.abortTransaction();
    }
  }

  static void write(JsonNode file) throws Exception {
    Schema schema = schemaOf(file);
    try (var writer = new DataFileWriter<>(new GenericDatumWriter<>(schema))) {
      writer.setCodec(CodecFactory.fromString(file.get("codec").asText())).setSyncInterval(200);
      writer.create(schema, new File(file.get("path").asText()));
      for (JsonNode value : file.get("values")) writer.append(datum(schema, value));
    }
  }

  static byte[] encode(JsonNode record) throws Exception {
    JsonNode value = record.get("value");
    String framing = record.get("framing").asText();
    if (value.isNull()) return null;
    if (framing.equals("json")) return JSON.writeValueAsBytes(value);
    Schema schema = schemaOf(record);
    var out = new ByteArrayOutputStream();
    if (framing.equals("single")) {
      new BinaryMessageEncoder<>(GenericData.get(), schema).encode(datum(schema, value), out);
    } else {
      // Confluent's own serializer is not on Maven Central, so its framing is made here.
      int id = register(record.get("topic").asText() + "-value", schema);
      out.write(ByteBuffer.allocate(5).put((byte) 0).putInt(id).array());
      new RawMessageEncoder<>(GenericData.get(), schema).encode(datum(schema, value), out);
    }
    return out.toByteArray();
  }

  static int register(String subject, Schema schema) throws Exception {
    if (IDS.containsKey(subject + schema)) return IDS.get(subject + schema);
    var uri = URI.create(job.get("registry").asText() + "/subjects/" + subject + "/versions");
    var http = (HttpURLConnection) uri.toURL().openConnection();
    http.setDoOutput(true);
    http.setRequestProperty("Content-Type", "application/vnd.schemaregistry.v1+json");
    JSON.writeValue(http.getOutputStream(), Map.of("schema", schema.toString()));
    IDS.put(subject + schema, JSON.readTree(http.getInputStream()).get("id").asInt());
    return IDS.get(subject + schema);
  }

  static Schema schemaOf(JsonNode holder) {
    return new Schema.Parser().parse(holder.get("schema").toString());
  }

  /** Every union here is of null and then one other type. */
  static Object datum(Schema schema, JsonNode value) {
    return switch (schema.getType()) {
      case UNION -> value.isNull() ? null : datum(schema.getTypes().get(1), value);
      case STRING -> value.asText();
      case BOOLEAN -> value.asBoolean();
      case INT -> value.asInt();
      case LONG -> value.asLong();
      case FLOAT -> value.floatValue();
      case DOUBLE -> value.asDouble();
      case ARRAY -> {
        var items = new ArrayList<>();
        for (JsonNode item : value) items.add(datum(schema.getElementType(), item));
        yield items;
      }
      case RECORD -> {
        var record = new GenericData.Record(schema);
        for (var field : schema.getFields()) {
          record.put(field.pos(), datum(field.schema(), value.get(field.name())));
        }
        yield record;
      }
      default -> throw new IllegalArgumentException(schema.toString());
    };
  }
}
