/** Servers and proxies that last as long as one scenario. */
import { inject, onTestFinished } from 'vitest';
import { startProxy } from '../stack/proxy.ts';
import { hasRedis, type RedisOptions, startRedis } from '../stack/redis.ts';

/** The broker that the scenarios share. */
export const kafka = inject('kafka');
export const hasServers = kafka !== null && hasRedis();

export async function ownRedis(options?: RedisOptions) {
  const server = await startRedis(options);
  onTestFinished(() => server.stop('SIGKILL'));
  return server;
}

/** `flags` send a command through the proxy, while the test itself goes on seeing the server. */
export async function proxyToRedis({ port }: { port: number }) {
  const proxy = await startProxy(port);
  onTestFinished(() => proxy.stop());
  return Object.assign(proxy, { flags: ['--redis', `redis://127.0.0.1:${proxy.port}`] });
}

export async function proxyToKafka() {
  const proxy = await startProxy(Number(kafka![0].split(':')[1]), { kafka: true });
  onTestFinished(() => proxy.stop());
  return Object.assign(proxy, { brokers: [`127.0.0.1:${proxy.port}`] });
}
