import fc from 'fast-check';
import { expect, test } from 'vitest';
import { VarintReader, VarintWriter } from '../../../core/state/varints.ts';

test('numbers read back as they were written', () => {
  const numbers = fc.array(fc.integer({ min: -(2 ** 51), max: 2 ** 51 }));
  const property = fc.property(numbers, (values) => {
    const writer = new VarintWriter();
    writer.begin(values.length);
    for (const value of values) writer.signed(value);
    const reader = new VarintReader(writer.take());
    expect(values.map(() => reader.signed())).toEqual(values);
    expect(reader.done).toBe(true);
  });
  fc.assert(property, { seed: 1 });
});
