import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { hasRedis } from './stack/redis.ts';
import { available } from './stack/requirement.ts';
import { Tailrace } from './support/command.ts';
import { useRedis } from './support/stores.ts';

const example = (name: string) => resolve('examples', name);
const python = ['python3', '/usr/bin/python3'].find(
  (program) => spawnSync(program, ['-c', 'import redis']).status === 0,
);

describe.runIf(hasRedis())('ratings fed from an application', () => {
  const redis = useRedis();
  async function readBy(program: string, script: string) {
    const tailrace = new Tailrace({ TAILRACE_REDIS: redis().url, TAILRACE_NAMESPACE: script });
    const fed = await tailrace.spawn(process.execPath, example('01-feed-ratings.mjs')).exited;
    expect(fed).toMatchObject({ code: 0, stdout: expect.stringContaining('Night Ferry: 4.5\n') });
    return (await tailrace.spawn(program, example(script)).exited).stdout;
  }

  test('are read with ioredis', async () => {
    expect(await readBy(process.execPath, '02-read-with-ioredis.mjs')).toBe(
      'Night Ferry: 4.5\ndrama: 4.5\n',
    );
  });

  test.runIf(available('redis-py', Boolean(python), 'pip install redis'))(
    'are read from Python',
    async () => {
      expect(await readBy(python!, '03-read-from-python.py')).toBe(
        'Night Ferry: 4.5\ndrama: 4.5\n',
      );
    },
  );
});

test("a user's view is filled from the log, follows it, and gets a command and verify", async () => {
  const tailrace = new Tailrace();
  await tailrace.json('rate', 'u', '1', '2');
  await tailrace.json('rate', 'u', '2', '5');

  tailrace.env.TAILRACE_CONFIG = example('04-user-average/tailrace.config.json');
  await tailrace.run('up', '--until-idle');
  expect(await tailrace.json('query', 'user-average', 'u')).toEqual({
    user: 'u',
    count: 2,
    average: 3.5,
  });
  await tailrace.json('rate', 'u', '1', '4');
  expect(await tailrace.json('query', 'user-average', 'u')).toEqual({
    user: 'u',
    count: 2,
    average: 4.5,
  });
  expect(await tailrace.json('verify', 'user-averages')).toMatchObject({
    ok: true,
    processors: [{ events: 3 }],
  });
  expect(
    readFileSync(example('04-user-average/views.mjs'), 'utf8').split('\n').length,
  ).toBeLessThan(30);
});

test("a user's own kind can be put, ingested, deleted and joined to ours", async () => {
  const tailrace = new Tailrace({ TAILRACE_CONFIG: example('05-own-kind/tailrace.config.json') });
  writeFileSync(join(tailrace.folder, 'a.csv'), 'Title,ID,Minutes\n1,a,30\n1,b,soon\n');
  writeFileSync(join(tailrace.folder, 'b.jsonl'), '{"id": "c", "title": "1", "minutes": 7}\n');
  expect(await tailrace.json('ingest', 'a.csv', 'b.jsonl', '--as', 'viewings')).toMatchObject({
    published: 2,
    rejected: 1,
  });
  await tailrace.json('put', 'viewings', '{"id": "d", "title": "1", "minutes": 5}');
  await tailrace.json('put', 'titles', '{"id": "1", "keywords": ["drama"]}');
  await tailrace.json('delete', 'viewings', 'c');
  expect(await tailrace.json('query', 'most-watched')).toEqual([{ keyword: 'drama', minutes: 35 }]);
});
