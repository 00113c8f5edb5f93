/** Numbers that only grow: the last number given to a key, and how many commits were announced. */
import { Table, type Tree } from './table.ts';

type Counter = 'keys' | 'announcements';

export function readCounter(tree: Tree, counter: Counter): number {
  return Number(Table.of(tree, 'c').get(counter)?.toString() ?? 0);
}

export function advanceCounter(tree: Tree, counter: Counter): number {
  const next = readCounter(tree, counter) + 1;
  Table.of(tree, 'c').put(counter, Buffer.from(String(next)));
  return next;
}
