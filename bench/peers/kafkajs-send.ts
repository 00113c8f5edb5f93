/**
 * BROKERS TOPIC FILE: publishes a CSV file of ratings through kafkajs's own `send`. It checks
 * nothing, and keeps several sends of a thousand in flight; larger ones are slower.
 */
import { createReadStream } from 'node:fs';
import { Kafka, logLevel, Partitioners, type Message } from 'kafkajs';
import { ratingType } from './rating-type.ts';

const PER_SEND = 1000;
const IN_FLIGHT = 5;

const [brokers, topic, file] = process.argv.slice(2) as [string, string, string];
const kafka = new Kafka({ brokers: brokers.split(','), logLevel: logLevel.NOTHING });
const admin = kafka.admin();
await admin.createTopics({ topics: [{ topic, numPartitions: 8 }], waitForLeaders: false });
await admin.disconnect();
const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
await producer.connect();

// Sends that overlap may land out of order. That changes no result unless two times tie.
const sends: Promise<unknown>[] = [];
let messages: Message[] = [];
let rest = '';
for await (const chunk of createReadStream(file, 'utf8')) {
  const lines = (rest + (chunk as string)).split('\n');
  rest = lines.pop()!;
  for (const line of lines) {
    const [user, title, rating, seconds] = line.split(',');
    if (user === 'userId') continue;
    const event = { user, title, rating: Number(rating), timestamp: Number(seconds) * 1000 };
    if (messages.push({ key: title, value: ratingType.toBuffer(event) }) < PER_SEND) continue;
    if (sends.push(producer.send({ topic, messages })) > IN_FLIGHT) await sends.shift();
    messages = [];
  }
}
await Promise.all([...sends, producer.send({ topic, messages })]);
await producer.disconnect();
