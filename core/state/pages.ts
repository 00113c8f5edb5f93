/**
 * Hot state lives in memory as numbered rows, and is saved a page of rows at a time, as the fields of
 * one hash. A field for each row would cost several times the row itself. A journal would write
 * less for a changed row, but needs compacting; pages hold no garbage, every change costs the same,
 * and the same log always gives the same bytes, so `verify` covers them too.
 */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Failure } from '../errors.ts';
import type { Reader, Write } from '../store/store.ts';

const PAGES_PER_READ = 500;

export class Pages {
  private changed = new Set<number>();
  private lastChanged = -1;

  constructor(
    private readonly key: string,
    private readonly rowsPerPage: number,
  ) {}

  /** The most rows that the stored pages can hold. */
  async capacity(stored: Reader): Promise<number> {
    return (await stored.size(this.key, 'hash')) * this.rowsPerPage;
  }

  /** Visits every page in order. The store looks up the next ones meanwhile. */
  async load(stored: Reader, visit: (page: Buffer) => void): Promise<void> {
    const count = await stored.size(this.key, 'hash');
    const read = async (first: number): Promise<(Buffer | null)[]> => {
      const length = Math.min(PAGES_PER_READ, count - first);
      const names = Array.from({ length }, (_, i) => String(first + i));
      return length > 0 ? stored.blobs(this.key, names) : [];
    };
    for (let first = 0, next = read(0); first < count; first += PAGES_PER_READ) {
      const current = next;
      (next = read(first + PAGES_PER_READ)).catch(() => {});
      (await current).forEach((page, i) => {
        if (page) return visit(page);
        const lost = `the key ${this.key} has lost page ${first + i}`;
        throw new Failure(`${lost}; run \`tailrace rebuild\``);
      });
      // The embedded store answers without a turn of the event loop, which heartbeats need.
      await nextTurn();
    }
  }

  touch(row: number): void {
    const page = Math.floor(row / this.rowsPerPage);
    if (page !== this.lastChanged) this.changed.add((this.lastChanged = page));
  }

  forgetTouches(): void {
    // Once a Set is in V8's old generation, `clear` makes each new table there too.
    if (this.changed.size > 0) this.changed = new Set();
    this.lastChanged = -1;
  }

  /** Writes each page touched since the last call. `encode` is given its rows' range. */
  save(rows: number, encode: (start: number, end: number) => Buffer | string): Write[] {
    const pages = [...this.changed];
    this.forgetTouches();
    const values = pages.map((page) => {
      const start = page * this.rowsPerPage;
      return encode(start, Math.min(start + this.rowsPerPage, rows));
    });
    const names = pages.map(String);
    return names.length > 0 ? [{ op: 'setFields', key: this.key, names, values }] : [];
  }
}
