import fc from 'fast-check';
import kafkajs from 'kafkajs';
import { expect, it } from 'vitest';
import { partitionOf } from '../../../core/log/partitioner.ts';

it("places keys where kafkajs's Java-compatible partitioner does", () => {
  const reference = kafkajs.Partitioners.DefaultPartitioner();
  const property = fc.property(fc.uint8Array(), fc.integer({ min: 1, max: 64 }), (key, count) => {
    const expected = reference({
      topic: 'any',
      message: { key: Buffer.from(key), value: null },
      partitionMetadata: Array.from({ length: count }, (_, partitionId) => {
        return { partitionId, partitionErrorCode: 0, leader: 1, replicas: [1], isr: [1] };
      }),
    });
    expect(partitionOf(key, key.length, count)).toBe(expected);
    expect(partitionOf(Uint8Array.of(7, ...key, 7), key.length, count, 1)).toBe(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
