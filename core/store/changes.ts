/**
 * A change to the store is a value: it adds, negates and vanishes at zero. A rule says what one row
 * contributes. To update the row, take the old row's contributions away and add the new row's.
 * Whatever is the same in both cancels here, and is never written.
 */
import { OwnedCells, SharedCells } from './cells.ts';
import type { Contributions, Mean, Rule } from './contributions.ts';
import { numberText } from './number-text.ts';
import type { Write } from './store.ts';

export class Changes {
  private readonly fields = new OwnedCells<string | number | Buffer>();
  private readonly scores = new OwnedCells<number>();
  private readonly counts = new SharedCells();
  private readonly tallies = new SharedCells();
  private readonly members = new SharedCells();
  private readonly means = new Map<string, Map<string, Mean>>();
  private readonly adding = this.contributions(1);
  private readonly removing = this.contributions(-1);

  /** Call it at most once for a row. Undefined stands for no row. */
  replace<Row>(rule: Rule<Row>, before: Row | undefined, after: Row | undefined): void {
    if (before !== undefined) rule(before, this.removing);
    if (after !== undefined) rule(after, this.adding);
  }

  /** Writes a field of a processor's own state, whatever it held. Null removes it. */
  put(key: string, name: string, value: string | Buffer | null): void {
    this.fields.overwrite(key, name, value);
  }

  /** Adds to a counter of a processor's own state. */
  add(key: string, name: string, amount: number): void {
    this.counts.add(key, name, amount);
  }

  writes(): Write[] {
    const writes: Write[] = [];
    this.fields.forEachKey((key, names, values, removed) => {
      if (names.length > 0)
        writes.push({ op: 'setFields', key, names, values: values.map(stored) });
      if (removed.length > 0) writes.push({ op: 'removeFields', key, names: removed });
    });
    this.scores.forEachKey((key, names, values, removed) => {
      if (names.length > 0) writes.push({ op: 'setScores', key, names, values });
      if (removed.length > 0) writes.push({ op: 'removeScores', key, names: removed });
    });
    this.counts.forEachKey((key, names, sums) => {
      writes.push({ op: 'addToFields', key, names, values: sums.map(numberText) });
      for (const [name, mean] of this.means.get(key) ?? []) {
        writes.push({ op: 'setMean', key, name, ...mean });
      }
    });
    this.tallies.forEachKey((key, names, sums) => {
      writes.push({ op: 'addToScores', key, names, values: sums.map(Number) });
    });
    this.members.forEachKey((key, names, sums) => {
      const extras = `_extras:${key}`;
      writes.push({ op: 'addToMembers', key, names, values: sums.map(Number), extras });
    });
    return writes;
  }

  private contributions(sign: 1 | -1): Contributions {
    const field: Contributions['field'] = (key, name, value) => {
      if (value === null) return;
      this.fields.contribute(sign, key, name, typeof value === 'number' ? value : String(value));
    };
    return {
      field,
      fields(key, values) {
        for (const name of Object.keys(values)) field(key, name, values[name] ?? null);
      },
      count: (key, name, amount = 1) => this.counts.add(key, name, sign * amount),
      mean: (key, name, of) => {
        const means = this.means.get(key) ?? new Map<string, Mean>();
        this.means.set(key, means.set(name, of));
      },
      member: (key, member) => this.members.add(key, member, sign),
      score: (key, member, score) => {
        if (!Number.isFinite(score)) throw new RangeError(`${key}: a score cannot be ${score}`);
        this.scores.contribute(sign, key, member, score);
      },
      tally: (key, member, amount = 1) => this.tallies.add(key, member, sign * amount),
    };
  }
}

function stored(value: string | number | Buffer): string | Buffer {
  return typeof value === 'number' ? numberText(value) : value;
}
