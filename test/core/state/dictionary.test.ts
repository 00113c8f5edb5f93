import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Dictionary } from '../../../core/state/dictionary.ts';
import { Pipeline } from '../../support/pipeline.ts';

test('ids are numbered in the order met, and keep their numbers when saved and loaded', async () => {
  const keyspace = (await Pipeline.forTest([]).connection.store()).keyspace('sample');
  // Few letters and NUL among them, so that ids differ only in length or in one byte.
  const id = fc.string({ unit: fc.constantFrom('\0', 'a', 'é'), minLength: 1, maxLength: 12 });
  const numbers = new Map<string, number>();
  for (let seed = 0; seed < 4; seed++) {
    const dictionary = await Dictionary.load(keyspace, 'ids');
    for (const sample of [...fc.sample(id, { seed, numRuns: 3000 }), 'long'.repeat(200)]) {
      if (!numbers.has(sample)) numbers.set(sample, numbers.size);
      expect(dictionary.numberOf(sample)).toBe(numbers.get(sample));
    }
    expect([...numbers.values()].map((number) => dictionary.idOf(number))).toEqual([
      ...numbers.keys(),
    ]);
    await keyspace.commit(dictionary.save(), { key: 'guard', expect: {} });
  }
});
