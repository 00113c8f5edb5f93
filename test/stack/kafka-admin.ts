/** What an operator does to a cluster, through a client that is not the product's. */
import { type Admin, Kafka, logLevel } from 'kafkajs';

export async function withAdmin<T>(
  brokers: string[],
  work: (admin: Admin) => Promise<T>,
): Promise<T> {
  const kafka = new Kafka({ brokers, logLevel: logLevel.NOTHING, connectionTimeout: 30_000 });
  const admin = kafka.admin();
  await admin.connect();
  return work(admin).finally(() => admin.disconnect());
}

/** Creates a topic that keeps its records. It may be a moment before it is served. */
export async function createTopic(
  brokers: string[],
  topic: string,
  numPartitions: number,
  config: Record<string, string> = {},
): Promise<void> {
  const configEntries = Object.entries({ 'retention.ms': '-1', ...config }).map(([name, value]) => {
    return { name, value };
  });
  const topics = [{ topic, numPartitions, configEntries }];
  const created = await withAdmin(brokers, (admin) =>
    admin.createTopics({ topics, waitForLeaders: false, timeout: 30_000 }),
  );
  if (!created) throw new Error(`${topic} exists already`);
}
