/** The two ways in which contributions to one field or member merge. */

interface Cell<T> {
  before: T | null | undefined;
  after: T | null;
}

/** Cells with one owner at a time. Ownership may pass between rows, met in any order. */
export class OwnedCells<T> {
  private readonly keys = new Map<string, Map<string, Cell<T>>>();

  contribute(sign: 1 | -1, key: string, name: string, value: T): void {
    const cell = this.cell(key, name);
    if (sign > 0) cell.after = value;
    else cell.before = value;
  }

  /** For when the stored value is not known, and so nothing can cancel. */
  overwrite(key: string, name: string, value: T | null): void {
    const cell = this.cell(key, name);
    cell.before = undefined;
    cell.after = value;
  }

  forEachKey(visit: (key: string, names: string[], values: T[], removed: string[]) => void): void {
    this.keys.forEach((cells, key) => {
      const names: string[] = [];
      const values: T[] = [];
      const removed: string[] = [];
      cells.forEach(({ before, after }, name) => {
        if (after === before) return;
        if (after === null) return void removed.push(name);
        names.push(name);
        values.push(after);
      });
      visit(key, names, values, removed);
    });
  }

  private cell(key: string, name: string): Cell<T> {
    const cells = cellsOf(this.keys, key);
    let cell = cells.get(name);
    if (!cell) cells.set(name, (cell = { before: null, after: null }));
    return cell;
  }
}

/** Cells that many rows add integers to. Sums stay exact past 2^53. */
export class SharedCells {
  private readonly keys = new Map<string, Map<string, number | bigint>>();

  add(key: string, name: string, amount: number): void {
    if (!Number.isSafeInteger(amount)) {
      throw new RangeError(`${key}: only whole numbers can be added without drift, not ${amount}`);
    }
    const cells = cellsOf(this.keys, key);
    const sum = cells.get(name) ?? 0;
    const small = typeof sum === 'number' && Number.isSafeInteger(sum + amount);
    cells.set(name, small ? sum + amount : BigInt(sum) + BigInt(amount));
  }

  /** Visits only the sums that are not zero. */
  forEachKey(visit: (key: string, names: string[], sums: (number | bigint)[]) => void): void {
    this.keys.forEach((cells, key) => {
      const names: string[] = [];
      const sums: (number | bigint)[] = [];
      cells.forEach((sum, name) => {
        if (sum === 0 || sum === 0n) return;
        names.push(name);
        sums.push(sum);
      });
      if (names.length > 0) visit(key, names, sums);
    });
  }
}

function cellsOf<T>(keys: Map<string, Map<string, T>>, key: string): Map<string, T> {
  let cells = keys.get(key);
  if (!cells) keys.set(key, (cells = new Map()));
  return cells;
}
