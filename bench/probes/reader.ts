/** REDIS PREFIX: an application that reads titles' hashes, and does nothing else. Prints samples. */
import { Redis } from 'ioredis';
import { keep, now, type Sample } from './schedule.ts';

const READS_PER_SECOND = 500;
const TITLES = 1000;

const [url, prefix] = process.argv.slice(2) as [string, string];
const redis = new Redis(url);
await redis.ping();

const samples: Sample[] = [];
await keep({
  perSecond: READS_PER_SECOND,
  count: Infinity,
  tickMs: 0,
  send(n, due) {
    void redis.hgetall(prefix + (1 + (n % TITLES))).then(() => samples.push([due, now() - due]));
  },
});
await redis.quit();
console.log(JSON.stringify(samples));
