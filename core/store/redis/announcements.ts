/**
 * Listens for announced commits, on a connection of its own. Pub/sub keeps nothing for a listener
 * that is away, so after a break it calls back as though there had been a commit.
 */
import { Cluster, type Redis } from 'ioredis';
import { connect } from './dial.ts';
import type { RedisConnection } from './redis-connection.ts';

const RETRY_MS = 250;

/** Resolves, once subscribed, to the function that stops it. */
export async function listen(
  connection: RedisConnection,
  channel: string,
  listener: () => void,
): Promise<() => void> {
  let subscriber: Redis | undefined;
  let retry: NodeJS.Timeout | undefined;
  let stopped = false;

  function subscribe(): Promise<void> {
    return connection.use(async (client) => {
      if (stopped) return;
      // A cluster passes each message to all its nodes, so any one will do.
      const nodes = client instanceof Cluster ? client.nodes('master') : [client];
      const node = nodes[Math.floor(Math.random() * nodes.length)]!.duplicate();
      subscriber = node;
      await connect(node);
      try {
        await node.subscribe(channel);
      } catch (error) {
        node.disconnect();
        throw error;
      }
      node.on('message', () => stopped || listener());
      node.once('end', () => {
        node.disconnect();
        resubscribeSoon();
      });
    });
  }

  function resubscribeSoon(): void {
    if (stopped) return;
    retry = setTimeout(() => {
      subscribe().then(() => stopped || listener(), resubscribeSoon);
    }, RETRY_MS);
  }

  await subscribe();
  return () => {
    stopped = true;
    clearTimeout(retry);
    subscriber?.disconnect();
  };
}
