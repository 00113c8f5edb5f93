import fc from 'fast-check';
import { expect, it } from 'vitest';
import { plainNumber } from '../../../services/ingest/table/plain-number.ts';

it('reads plain decimals exactly as Number does', () => {
  const plain = fc.stringMatching(/^(\d{1,15}|\d{1,7}\.\d{1,7})$/);
  fc.assert(
    fc.property(plain, (cell) => plainNumber(cell) === Number(cell)),
    { seed: 1, numRuns: 2000 },
  );
});

it.each(['', '.', '1.2.3', '-1', ' 1', '1e3', '1,5', '1234567890123456'])(
  'leaves "%s" alone',
  (cell) => {
    expect(plainNumber(cell)).toBeUndefined();
  },
);
