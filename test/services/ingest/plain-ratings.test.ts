import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { Publisher } from '../../../core/events/publisher.ts';
import { readTopic } from '../../../core/events/read-topic.ts';
import { ratings } from '../../../schemas/ratings.ts';
import { ingest } from '../../../services/ingest/index.ts';
import { Pipeline } from '../../support/pipeline.ts';
import { folderOf } from './fixtures.ts';

const mostly = (plain: fc.Arbitrary<string>, odd: string[]) =>
  fc.oneof({ weight: 12, arbitrary: plain }, fc.constantFrom(...odd));
const long = (length: number) => 'x'.repeat(length);
const id = mostly(fc.stringMatching(/^[\w.@#-]{1,9}$/), [
  '',
  ' 7',
  '7 ',
  'é',
  '"7"',
  '"open',
  'shut"',
  'a:b',
  'a:',
  ':a',
  'a;b',
  'a,b',
  '007',
  long(63),
  long(64),
]);
const rating = mostly(
  fc.integer({ min: 0, max: 100 }).map((tenths) => String(tenths / 10)),
  ['', '4.', '.5', '1.2.3', '-1', '4,5', '1e0', '10000', '10001', '4.0999999999999996'],
);
const time = mostly(fc.oneof(fc.nat(), fc.bigInt(0n, 10n ** 14n)).map(String), [
  '',
  '0',
  '-5',
  '1.5',
  '134217.728',
  '253402300799999',
  '253402300800000',
  '2020-03-04',
]);
const row = mostly(
  fc.tuple(id, id, rating, time).map((cells) => cells.join('\0')),
  ['', '1\u00002\u00003', '1\u00002\u00003\u00004\u00005', 'user\0title\0rating\0timestamp'],
);

/** Every record's partition, key and value, and all that `ingest` said. */
async function published(path: string, options: object) {
  const topics = await Pipeline.forTest([]).connection.topics();
  const publisher = new Publisher(topics);
  const shortCut = vi.spyOn(publisher, 'addEncoded');
  const said: unknown[] = [];
  const hear = (...words: unknown[]) => void said.push(words);
  said.push(await ingest(publisher, [path], { ...options, onReject: hear, onWarning: hear }));
  const records: string[] = [];
  await readTopic(topics, ratings, ({ bytes, keyStart, valueEnd }, partition) => {
    records.push(`${partition} ${bytes.toString('hex', keyStart, valueEnd)}`);
  });
  const encoded = shortCut.mock.calls.reduce((sum, [, { count }]) => sum + count, 0);
  return { records, said, encoded };
}

test.each([',', ';', '\t', '::'])(
  'the short cut for lines divided by %j publishes just what the general reader does',
  async (delimiter) => {
    const rows = fc.sample(row, { seed: delimiter.charCodeAt(0), numRuns: 15_000 });
    const text = ['user\0title\0rating\0timestamp', ...rows].join('\n');
    const path = join(folderOf({ data: text.replaceAll('\0', delimiter) }), 'data');
    const quick = await published(path, {});
    const general = await published(path, { vet: () => {} });

    expect(general.encoded).toBe(0);
    expect(quick.encoded).toBeGreaterThan(rows.length / 2);
    expect(quick.said).toEqual(general.said);
    expect(quick.records).toEqual(general.records);
  },
);
