/** The two ways in which contributions to one field or member merge. */

/** Up to this many names are searched in order. */
const FEW = 8;

/**
 * One key's fields or members, and their values in step. A bulk load touches hundreds of thousands
 * of keys, most of them in one or two places, and a Map for each took a seventh of its time.
 */
class Cells<T> {
  readonly names: string[];
  readonly values: T[];
  private index?: Map<string, number>;

  constructor(name: string, value: T) {
    this.names = [name];
    this.values = [value];
  }

  /** A new name takes the next place, with `initial` as its value. */
  placeOf(name: string, initial: T): number {
    const { names } = this;
    const found = this.index ? (this.index.get(name) ?? -1) : names.indexOf(name);
    if (found >= 0) return found;
    this.index?.set(name, names.length);
    if (names.push(name) === FEW) this.index = new Map(names.map((each, at) => [each, at]));
    return this.values.push(initial) - 1;
  }
}

/** Null stands for no value. */
class Owned<T> extends Cells<T | null> {
  /** What the store holds, by place, where a row has said so. */
  before?: (T | undefined)[];
}

/** Cells with one owner at a time. Ownership may pass between rows, met in any order. */
export class OwnedCells<T> {
  private readonly keys = new Map<string, Owned<T>>();

  contribute(sign: 1 | -1, key: string, name: string, value: T): void {
    const cells = this.cellsOf(key, name);
    const place = cells.placeOf(name, null);
    if (sign > 0) cells.values[place] = value;
    else (cells.before ??= [])[place] = value;
  }

  /** For when the stored value is not known, and so nothing can cancel. */
  overwrite(key: string, name: string, value: T | null): void {
    const cells = this.cellsOf(key, name);
    const place = cells.placeOf(name, null);
    cells.values[place] = value;
    if (cells.before?.[place] !== undefined) cells.before[place] = undefined;
  }

  forEachKey(visit: (key: string, names: string[], values: T[], removed: string[]) => void): void {
    this.keys.forEach(({ names, values, before }, key) => {
      if (!before && !values.includes(null)) return visit(key, names, values as T[], NONE);
      const isSet = (_: unknown, at: number) => values[at] !== null && values[at] !== before?.[at];
      const removed = names.filter((_, at) => values[at] === null);
      visit(key, names.filter(isSet), values.filter(isSet) as T[], removed);
    });
  }

  private cellsOf(key: string, name: string): Owned<T> {
    let cells = this.keys.get(key);
    if (!cells) this.keys.set(key, (cells = new Owned<T>(name, null)));
    return cells;
  }
}

const NONE: string[] = [];

/** Cells that many rows add integers to. Sums stay exact past 2^53. */
export class SharedCells {
  private readonly keys = new Map<string, Cells<number | bigint>>();

  add(key: string, name: string, amount: number): void {
    if (!Number.isSafeInteger(amount)) {
      throw new RangeError(`${key}: only whole numbers can be added without drift, not ${amount}`);
    }
    const cells = this.keys.get(key);
    if (!cells) return void this.keys.set(key, new Cells(name, amount));
    const place = cells.placeOf(name, 0);
    const sum = cells.values[place]!;
    const small = typeof sum === 'number' && Number.isSafeInteger(sum + amount);
    cells.values[place] = small ? sum + amount : BigInt(sum) + BigInt(amount);
  }

  /** Visits only the sums that are not zero. */
  forEachKey(visit: (key: string, names: string[], sums: (number | bigint)[]) => void): void {
    this.keys.forEach(({ names, values }, key) => {
      if (values.every(Boolean)) return visit(key, names, values);
      const kept = names.filter((_, at) => values[at]);
      if (kept.length > 0) visit(key, kept, values.filter(Boolean));
    });
  }
}
