import { join } from 'node:path';
import type { Topics } from './events/topics.ts';
import type { Log } from './log/log.ts';
import type { Settings } from './settings.ts';
import type { Store } from './store/store.ts';

/**
 * A pipeline's log and store. Each is opened, and its driver loaded, on first use: a query never
 * touches Kafka, and a write never touches Redis.
 */
export class Connection {
  private openedTopics?: Promise<Topics>;
  private openedStore?: Promise<Store>;

  constructor(readonly settings: Settings) {}

  topics(): Promise<Topics> {
    return (this.openedTopics ??= openTopics(this.settings).catch((error: unknown) => {
      this.openedTopics = undefined;
      throw error;
    }));
  }

  store(): Promise<Store> {
    return (this.openedStore ??= openStore(this.settings).catch((error: unknown) => {
      this.openedStore = undefined;
      throw error;
    }));
  }

  async close(): Promise<void> {
    await Promise.allSettled([
      this.openedTopics?.then((topics) => topics.close()),
      this.openedStore?.then((store) => store.close()),
    ]);
  }
}

async function openTopics(settings: Settings): Promise<Topics> {
  const [{ Topics }, log] = await Promise.all([import('./events/topics.ts'), openLog(settings)]);
  return new Topics(log, settings);
}

async function openLog({ kafka, data }: Settings): Promise<Log> {
  if (kafka) return (await import('./log/kafka/kafka-log.ts')).openKafkaLog(kafka);
  return (await import('./log/embedded/embedded-log.ts')).openEmbeddedLog(join(data, 'log'));
}

async function openStore({ redis, data, namespace }: Settings): Promise<Store> {
  if (redis) {
    const { openRedisStore } = await import('./store/redis/redis-store.ts');
    return openRedisStore(redis.url, namespace, { tls: redis.tls });
  }
  const { openEmbeddedStore } = await import('./store/embedded/embedded-store.ts');
  return openEmbeddedStore(join(data, 'store'), namespace);
}
