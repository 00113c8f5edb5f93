/**
 * `npm run stack`: Kafka and Redis on loopback, for someone without Docker. Their data lasts until
 * they stop. Only the `export` line goes to stdout.
 */
import { messageOf } from '../../core/errors.ts';
import { startKafka } from './kafka.ts';
import { freePort } from './ports.ts';
import { startRedis } from './redis.ts';

// Listening from the start, and for good, so that no signal leaves a server or its folder behind.
const interrupted = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
const servers: { stop(): Promise<void> }[] = [];

try {
  console.error('Starting Redis and Kafka. The first run fetches what is not installed.');
  const redis = await startRedis({
    port: await freePort(6379),
    config: ['appendonly yes', 'maxmemory-policy noeviction'],
  });
  servers.push(redis);
  const kafka = await startKafka({ port: await freePort(9092) });
  servers.push(kafka);

  console.log(`export TAILRACE_KAFKA=${kafka.brokers.join()} TAILRACE_REDIS=${redis.url}`);
  console.error(
    'Run that line in another shell. Ctrl-C stops both servers and removes their data.',
  );
  await interrupted;
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
} finally {
  await Promise.all(servers.map((server) => server.stop()));
}
