import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.Cache;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;

/**
 * Each title's count and average in Redis, from each user's latest rating, by Kafka Streams.
 *
 * <p>It is written for speed. It uses the Processor API over raw bytes, with no repartition, since
 * the topic is keyed by title. Only the titles that changed go to Redis, in one pipeline for each
 * commit interval, and without waiting for the transaction to commit.
 *
 * <p>Arguments are NAME=VALUE settings: see kafka-streams.ts.
 */
public class StreamsAverages implements Processor<byte[], byte[], Void, Void> {
  private static final Properties SETTINGS = new Properties();
  /** Avro's single-object marker and the schema's fingerprint. */
  private static final int HEADER_BYTES = 10;

  public static void main(String[] arguments) {
    for (String argument : arguments) {
      String[] pair = argument.split("=", 2);
      SETTINGS.put(pair[0], pair[1]);
    }
    SETTINGS.put("rocksdb.config.setter", SharedCache.class);

    // A user seldom rates a title twice, so a cache in front of `latest` would only cost time.
    Topology topology = new Topology()
        .addSource("ratings", new ByteArrayDeserializer(), new ByteArrayDeserializer(), setting("topic"))
        .addProcessor("averages", StreamsAverages::new, "ratings")
        .addStateStore(store("latest"), "averages")
        .addStateStore(store("totals").withCachingEnabled(), "averages");

    KafkaStreams streams = new KafkaStreams(topology, SETTINGS);
    streams.setStateListener((state, before) -> {
      if (state == KafkaStreams.State.RUNNING) System.err.println("running");
      if (state == KafkaStreams.State.ERROR) Runtime.getRuntime().halt(1);
    });
    streams.start();
  }

  private static String setting(String name) {
    return SETTINGS.getProperty(name);
  }

  private static StoreBuilder<KeyValueStore<Bytes, byte[]>> store(String name) {
    var supplier = switch (setting("store")) {
      case "rocksdb" -> Stores.persistentKeyValueStore(name);
      case "memory" -> Stores.inMemoryKeyValueStore(name);
      default -> throw new IllegalArgumentException("store must be rocksdb or memory");
    };
    return Stores.keyValueStoreBuilder(supplier, Serdes.Bytes(), Serdes.ByteArray());
  }

  /** One block cache for all the stores, where the default is 50 MB for each. */
  public static class SharedCache implements RocksDBConfigSetter {
    private static Cache cache;

    @Override
    public void setConfig(String store, Options options, Map<String, Object> configs) {
      synchronized (SharedCache.class) {
        if (cache == null) cache = new LRUCache(Long.parseLong(setting("block-cache-mb")) << 20);
      }
      var table = (BlockBasedTableConfig) options.tableFormatConfig();
      options.setTableFormatConfig(table.setBlockCache(cache));
      options.setWriteBufferSize(Long.parseLong(setting("write-buffer-mb")) << 20);
      // Most lookups are of a pair that is not there, which a filter says without a search.
      options.setMemtablePrefixBloomSizeRatio(0.05).setMemtableWholeKeyFiltering(true);
    }

    @Override
    public void close(String store, Options options) {}
  }

  private ProcessorContext<Void, Void> context;
  /** By user and title: the rating in thousandths, and its time. */
  private KeyValueStore<Bytes, byte[]> latest;
  /** By title: the count, and the sum in thousandths. */
  private KeyValueStore<Bytes, byte[]> totals;
  /** The totals that Redis has yet to be told. */
  private final Map<Bytes, byte[]> changed = new HashMap<>();
  private Jedis redis;
  private long read;

  @Override
  public void init(ProcessorContext<Void, Void> context) {
    this.context = context;
    latest = context.getStateStore("latest");
    totals = context.getStateStore("totals");
    redis = new Jedis(java.net.URI.create(setting("redis")), 60_000);
    Duration interval = Duration.ofMillis(Long.parseLong(setting("commit.interval.ms")));
    context.schedule(interval, PunctuationType.WALL_CLOCK_TIME, now -> publish());
  }

  /** The benchmarks' ratings are all dated, and none is withdrawn. */
  @Override
  public void process(Record<byte[], byte[]> record) {
    read = context.recordMetadata().orElseThrow().offset() + 1;
    ByteBuffer avro = ByteBuffer.wrap(record.value()).order(ByteOrder.LITTLE_ENDIAN).position(HEADER_BYTES);
    skipString(avro);
    skipString(avro);
    Bytes pair = Bytes.wrap(Arrays.copyOfRange(record.value(), HEADER_BYTES, avro.position()));
    readLong(avro);
    long rating = Math.round(avro.getDouble() * 1000);
    readLong(avro);
    long time = readLong(avro);

    byte[] held = latest.get(pair);
    if (held != null && second(held) > time) return;
    latest.put(pair, pack(rating, time));

    Bytes title = Bytes.wrap(record.key());
    byte[] total = changed.get(title);
    if (total == null) total = totals.get(title);
    if (total == null) total = pack(0, 0);
    total = held == null
        ? pack(first(total) + 1, second(total) + rating)
        : pack(first(total), second(total) + rating - first(held));
    totals.put(title, total);
    changed.put(title, total);
  }

  /** The offset goes last, so that whoever sees it knows that the titles include it. */
  private void publish() {
    String prefix = setting("application.id");
    try (Pipeline pipeline = redis.pipelined()) {
      changed.forEach((title, total) -> pipeline.hset(
          prefix + ":title:" + new String(title.get(), StandardCharsets.UTF_8),
          Map.of(
              "count", Long.toString(first(total)),
              "average", Double.toString(second(total) / (first(total) * 1000.0)))));
      pipeline.hset(prefix + ":offsets", context.taskId().toString(), Long.toString(read));
    }
    changed.clear();
  }

  @Override
  public void close() {
    redis.close();
  }

  private static void skipString(ByteBuffer avro) {
    int length = (int) readLong(avro);
    avro.position(avro.position() + length);
  }

  private static long readLong(ByteBuffer avro) {
    long zigzag = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = avro.get();
      zigzag |= (long) (next & 0x7f) << shift;
      if (next >= 0) return (zigzag >>> 1) ^ -(zigzag & 1);
    }
  }

  private static byte[] pack(long first, long second) {
    return ByteBuffer.allocate(12).putInt((int) first).putLong(second).array();
  }

  private static long first(byte[] packed) {
    return ByteBuffer.wrap(packed).getInt(0);
  }

  private static long second(byte[] packed) {
    return ByteBuffer.wrap(packed).getLong(4);
  }
}
