import { expect, test } from 'vitest';
import { Rows } from '../../../core/state/rows.ts';

test('a column keeps its values when one needs more than 16 bits, in any chunk, and after a clear', () => {
  const edges = [32_767, -32_768, 32_768, -32_769, 2 ** 31 - 1, -(2 ** 31)];
  const rows = new Rows(edges.length);
  for (const wideRows of [[70_000], [5, 40_000]]) {
    const valueOf = (row, column) => (wideRows.includes(row) ? edges[column] : (row % 999) - 500);
    rows.clear();
    while (rows.size < 100_000) {
      const row = rows.add();
      edges.forEach((_, column) => rows.set(row, column, valueOf(row, column)));
    }
    const wrong = Array.from({ length: rows.size }, (_, row) => row).filter((row) =>
      edges.some((_, column) => rows.get(row, column) !== valueOf(row, column)),
    );
    expect(wrong).toEqual([]);
  }
});
