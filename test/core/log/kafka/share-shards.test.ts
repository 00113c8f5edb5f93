import fc from 'fast-check';
import { expect, it } from 'vitest';
import { shareShards } from '../../../../core/log/kafka/share-shards.ts';

it('shares evenly, and moves shards only from those who hold too many', () => {
  const owners = fc.array(fc.nat(7), { minLength: 1, maxLength: 16 });
  const property = fc.property(owners, fc.integer({ min: 1, max: 6 }), (before, members) => {
    const all = [...before.keys()];
    const claims = Array.from({ length: members }, (_, i) => {
      return { member: `${i}`, generation: 1, shards: all.filter((s) => before[s] === i) };
    });
    const shares = shareShards(all.length, claims);

    expect([...shares.values()].flat().sort((a, b) => a - b)).toEqual(all);
    const sizes = [...shares.values()].map(({ length }) => length);
    expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
    for (const { member, shards } of claims) {
      const share = shares.get(member)!;
      const kept = share.filter((shard) => shards.includes(shard));
      expect(kept.length).toBe(Math.min(share.length, shards.length));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

it('believes the later of two claims', () => {
  const shares = shareShards(1, [
    { member: 'thawed', shards: [0], generation: 3 },
    { member: 'successor', shards: [0], generation: 4 },
  ]);
  expect(Object.fromEntries(shares)).toEqual({ thawed: [], successor: [0] });
});
