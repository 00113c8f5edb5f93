import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { describeGroup } from '../stack/kafka.ts';
import { hasRedis } from '../stack/redis.ts';
import { Tailrace } from '../support/command.ts';
import { useRedis } from '../support/stores.ts';
import { until } from '../support/until.ts';

const kafka = inject('kafka');

/** Generated rows, in which users often rate a title again. */
function ratingsFrom(start: number, count: number) {
  const row = (n: number) => `${(n * 7) % 1009},${(n * 13) % 211},${1 + (n % 9) / 2},${1e9 + n}\n`;
  return Array.from({ length: count }, (_, i) => row(start + i)).join('');
}

describe.runIf(kafka && hasRedis())('on Kafka and Redis', () => {
  const redis = useRedis();
  const open = () => Tailrace.onServers(kafka!, redis().url);
  const titleKey = (tailrace: Tailrace, id: string) =>
    `${tailrace.env.TAILRACE_NAMESPACE}:{ratings}:title:${id}`;
  const ownersOf = async (tailrace: Tailrace) =>
    new Set(
      (await tailrace.json('lag', '--only', 'ratings')).map(({ owner }) =>
        owner?.split(':').at(-1),
      ),
    );

  test('a title reads well in redis-cli, and comes back by itself after FLUSHALL', async () => {
    const tailrace = open();
    tailrace.start('up', '--only', 'ratings');
    await tailrace.json(
      'put',
      'titles',
      '{"id": "318", "name": "Night Ferry", "keywords": ["drama"]}',
      '--wait',
    );
    await tailrace.json('rate', 'u', '318', '4.5', '--wait');
    const read = async () => {
      const lines = (await redis().cli('HGETALL', titleKey(tailrace, '318'))).split('\n');
      return Object.fromEntries(lines.flatMap((line, i) => (i % 2 ? [[lines[i - 1], line]] : [])));
    };
    const expected = {
      name: 'Night Ferry',
      keywords: '["drama"]',
      count: '1',
      average: '4.5',
      'rated:4.5': '1',
    };
    expect(await read()).toEqual(expected);

    await redis().cli('FLUSHALL');
    await until(async () => (await read()).count === '1' && (await read()).name);
    expect(await read()).toEqual(expected);
  });

  test('two workers share the partitions, and killing one under load changes no result', async () => {
    const tailrace = open();
    const [doomed, survivor] = [1, 2].map(() => tailrace.start('up', '--only', 'ratings'));
    const pids = new Set([doomed, survivor].map(({ child }) => String(child.pid)));
    await until(
      async () => [...(await ownersOf(tailrace))].filter((pid) => pids.has(pid)).length === 2,
    );

    const ingest = tailrace.start('ingest', '-', '--rate', '20000', '--wait');
    ingest.child.stdin.end(`user,title,rating,timestamp\n${ratingsFrom(0, 80_000)}`);
    await until(
      async () => Number(await redis().cli('HGET', titleKey(tailrace, '0'), 'count')) > 50,
    );
    await doomed.stop('SIGKILL');
    expect(await ingest.exited).toMatchObject({ code: 0 });

    expect(await ownersOf(tailrace)).toEqual(new Set([String(survivor.child.pid)]));
    expect(await tailrace.json('verify', 'ratings')).toEqual({
      ok: true,
      processors: [{ processor: 'ratings', events: 80_000, behind: 0, differences: 0 }],
      differences: [],
    });

    const count = await redis().cli('HGET', titleKey(tailrace, '7'), 'count');
    await redis().cli('HSET', titleKey(tailrace, '7'), 'count', '1');
    const { code, stdout } = await tailrace.run('verify', 'ratings', '--json');
    expect(code).toBe(1);
    expect(JSON.parse(stdout).differences).toEqual([
      { key: titleKey(tailrace, '7'), name: 'count', expected: count, actual: '1' },
    ]);
    await tailrace.json('rebuild', 'ratings');
    expect(await tailrace.json('verify', 'ratings')).toMatchObject({ ok: true });
  });

  test("a stopped worker's lag grows, and Kafka's group tool shows the same offsets", async () => {
    const tailrace = open();
    writeFileSync(join(tailrace.folder, 'ratings.csv'), ratingsFrom(0, 500));
    const up = tailrace.start('up', '--only', 'ratings');
    await tailrace.json('ingest', 'ratings.csv', '--wait');
    expect(await up.stop('SIGTERM')).toMatchObject({ code: 0 });

    const waited = await tailrace.run('rate', 'u', '1', '5', '--wait', '--timeout', '0.1');
    expect(waited).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(
        /^published, but not in the views yet: ratings has made no progress/,
      ),
    });
    const behind = async () => (await tailrace.json('lag')).filter(({ events }) => events > 0);
    const [first] = await behind();
    expect(first).toMatchObject({ events: 1, state: 'stopped', owner: null });
    expect((await behind())[0].seconds).toBeGreaterThan(first.seconds);
    expect(await tailrace.run('lag', '--max-seconds', '0')).toMatchObject({ code: 1 });

    const ours = (await tailrace.json('lag')).flatMap(({ partition, topics }) =>
      topics.map(({ topic, offset, end }) => ({ topic, partition, offset, lag: end - offset })),
    );
    const theirs = await describeGroup(kafka!, `${tailrace.env.TAILRACE_NAMESPACE}.ratings`);
    expect(new Set(theirs)).toEqual(new Set(ours));
  });

  test('a Redis that may evict keys is refused', async () => {
    await redis().cli('CONFIG', 'SET', 'maxmemory', '1gb', 'maxmemory-policy', 'allkeys-lru');
    const { code, stderr } = await open().run('up');
    await redis().cli('CONFIG', 'SET', 'maxmemory-policy', 'noeviction');
    expect(stderr).toMatch(/noeviction/);
    expect(code).toBe(1);
  });
});
