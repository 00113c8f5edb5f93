/**
 * Hot state lives in memory as numbered rows, and is saved a page of rows at a time, as the fields of
 * one hash. A field for each row would cost several times the row itself. A journal would write
 * less for a changed row, but needs compacting; pages hold no garbage, every change costs the same,
 * and the same log always gives the same bytes, so `verify` covers them too.
 */
import { Failure } from '../errors.ts';
import { scanHash } from '../store/scan.ts';
import type { Reader, Write } from '../store/store.ts';

export class Pages {
  private readonly changed = new Set<number>();
  private lastChanged = -1;

  constructor(
    private readonly key: string,
    private readonly rowsPerPage: number,
  ) {}

  /** Every page, in order. */
  async load(stored: Reader): Promise<Buffer[]> {
    const fields = await scanHash(stored, this.key);
    return Array.from({ length: fields.size }, (_, page) => {
      const bytes = fields.get(String(page));
      if (bytes) return bytes;
      throw new Failure(`the key ${this.key} has lost page ${page}; run \`tailrace rebuild\``);
    });
  }

  touch(row: number): void {
    const page = Math.floor(row / this.rowsPerPage);
    if (page !== this.lastChanged) this.changed.add((this.lastChanged = page));
  }

  forgetTouches(): void {
    this.changed.clear();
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
