/**
 * SETTINGS PREFIX RATE COUNT: publishes ratings at a steady rate, and prints samples of how long
 * they took to show in Redis. It knows only the keys of the titles' hashes, so it treats every
 * system alike.
 *
 * One rating in a hundred is a marker: a new user's rating of one of a few titles kept for that. The
 * count of such a title says how many of its markers are visible. Redis's key tracking says when to
 * read it again, which costs far less than polling and adds no interval to the delays.
 */
import { ok } from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { tuneCollector } from '../../cli/collector.ts';
import { Connection } from '../../core/connection.ts';
import { Publisher } from '../../core/events/publisher.ts';
import { loadSettings, type Overrides } from '../../core/settings.ts';
import { ratings } from '../../schemas/ratings.ts';
import { ratingsOf } from '../data/ratings.ts';
import { keep, now, type Sample } from './schedule.ts';

const EVENTS_PER_MARKER = 100;
/** Enough to fall on every partition. */
const MARKED_TITLES = 32;
const TICK_MS = 2;
const PATIENCE_MS = 120_000;

// The probe's own pauses would count against the system that it measures.
tuneCollector();

const [settings, prefix, rate, count] = process.argv.slice(2) as [string, string, string, string];
const connection = new Connection(await loadSettings(JSON.parse(settings) as Overrides));
const publisher = new Publisher(await connection.topics());
const publish = await publisher.topic(ratings);

const titles = Array.from({ length: MARKED_TITLES }, (_, n) => {
  return { id: `marked-${n}`, due: [] as number[], seen: 0 };
});
const byKey = new Map(titles.map((title) => [prefix + title.id, title]));
const samples: Sample[] = [];

const open = () => new Redis(connection.settings.redis!.url, { protocol: 2 });
const [reader, listener] = [open(), open()];
await reader.call('CLIENT', 'TRACKING', 'ON', 'REDIRECT', await listener.client('ID'));
await listener.subscribe('__redis__:invalidate');
listener.on('message', (_, keys) => keys.split(',').forEach((key) => void look(key)));
await Promise.all([...byKey.keys()].map(look));

/** Reading a key also asks to hear of its next change. */
async function look(key: string): Promise<void> {
  const title = byKey.get(key)!;
  const visible = Number(await reader.hget(key, 'count'));
  ok(visible <= title.due.length, `${key} counts more ratings than were published`);
  for (const due of title.due.slice(title.seen, visible)) samples.push([due, now() - due]);
  title.seen = visible;
}

const next = ratingsOf(5_000_000);
await keep({
  perSecond: Number(rate),
  count: Number(count),
  tickMs: TICK_MS,
  send(n, due) {
    if (n % EVENTS_PER_MARKER > 0) return publish(next());
    const title = titles[(n / EVENTS_PER_MARKER) % MARKED_TITLES]!;
    title.due.push(due);
    publish({ ...next(), title: title.id, user: `marker-${n}` });
  },
  flush: () => publisher.flush(),
});

for (const end = now() + PATIENCE_MS; titles.some(({ due, seen }) => seen < due.length);) {
  ok(now() < end, 'some ratings never showed in Redis');
  await sleep(10);
}
await Promise.all([reader.quit(), listener.quit(), connection.close()]);
console.log(JSON.stringify(samples));
