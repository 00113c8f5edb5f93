"""Publishes and reads as a Python application would. Takes a job as JSON on stdin; see clients.ts."""
import io
import json
import sys

import fastavro
from confluent_kafka import Consumer, KafkaError, Producer, TopicPartition
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer, AvroSerializer
from confluent_kafka.serialization import MessageField, SerializationContext
from fastavro.schema import fingerprint, to_parsing_canonical_form

job = json.load(sys.stdin)
registry = SchemaRegistryClient({"url": job["registry"]})
serializers = {}


def single_object_header(schema):
    digest = fingerprint(to_parsing_canonical_form(schema), "CRC-64-AVRO")
    return b"\xc3\x01" + bytes.fromhex(digest)


def encode(record):
    framing, value = record["framing"], record["value"]
    if value is None:
        return None
    if framing == "json":
        return json.dumps(value)
    if framing == "registry":
        key = (record["topic"], json.dumps(record["schema"]))
        if key not in serializers:
            serializers[key] = AvroSerializer(registry, key[1])
        return serializers[key](value, SerializationContext(record["topic"], MessageField.VALUE))
    out = io.BytesIO()
    out.write(single_object_header(record["schema"]))
    fastavro.schemaless_writer(out, record["schema"], value)
    return out.getvalue()


def delivered(error, _):
    if error:
        sys.exit(str(error))


def send(session):
    ending = session.get("transaction")
    settings = {"bootstrap.servers": job["brokers"], "compression.type": session["compression"]}
    settings |= {"linger.ms": 200, "debug": "msg", "sticky.partitioning.linger.ms": 0}
    producer = Producer(settings | ({"transactional.id": job["name"]} if ending else {}))
    if ending:
        producer.init_transactions()
        producer.begin_transaction()
    for record in session["records"]:
        producer.produce(record["topic"], encode(record), record["key"], on_delivery=delivered)
    producer.flush()
    if ending:
        producer.commit_transaction() if ending == "commit" else producer.abort_transaction()


def read(topic, schema):
    """The values in a topic of one partition, each with the framing that it came in."""
    settings = {"bootstrap.servers": job["brokers"], "group.id": job["name"]}
    consumer = Consumer(settings | {"enable.partition.eof": True, "enable.auto.commit": False})
    consumer.assign([TopicPartition(topic, 0, 0)])
    while not (message := consumer.poll()).error():
        value = message.value()
        if value.startswith(single_object_header(schema)):
            yield "single", fastavro.schemaless_reader(io.BytesIO(value[10:]), schema)
        else:
            context = SerializationContext(topic, MessageField.VALUE)
            yield "registry", AvroDeserializer(registry)(value, context)
    assert message.error().code() == KafkaError._PARTITION_EOF, message.error()
    consumer.close()


for session in job["sessions"]:
    send(session)
for file in job.get("files", []):
    with open(file["path"], "wb") as out:
        fastavro.writer(out, file["schema"], file["values"], file["codec"], sync_interval=200)
json.dump([list(read(**each)) for each in job.get("reads", [])], sys.stdout, default=str)
