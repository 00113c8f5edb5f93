/** Sets joining and leaving their buckets, as writes to the bucket table. */
import { damaged } from '../../../core/store/damage.ts';
import { readBlobs } from '../../../core/store/paging.ts';
import type { Reader, Write } from '../../../core/store/store.ts';
import { crowdPages, crowdPrefix, SET_COUNT, sizeOf, tablePages } from '../bucket-table.ts';
import { PROCESSOR } from '../keys.ts';
import type { Signature } from '../signature.ts';
import { EditList } from './edit-list.ts';
import { Spread } from './spread.ts';

/** A bucket that is crowded before the change, or after it. */
interface Crowd {
  bucket: number;
  /** Of its rows in the table, before. */
  values: number[];
  edits: number[];
  size: number;
  spread: Spread;
}

export class BucketEdits {
  private readonly list = new EditList();
  private buckets: number[] = [];
  private touched?: Set<number>;
  private growth = 0;

  constructor(
    private readonly key: string,
    private readonly bands: number,
  ) {}

  /** Ask after `writes`. */
  touches(bucket: number): boolean {
    return (this.touched ??= new Set(this.buckets)).has(bucket);
  }

  note(address: number, { buckets }: Signature, sign: 1 | -1): void {
    const edit = sign > 0 ? address : ~address;
    for (const bucket of buckets) this.list.push(bucket, edit);
    this.growth += sign;
  }

  /**
   * The writes, in stages. A set that stays is found at any moment of any stage, but a reader whose
   * reads span the end of one must start again.
   */
  async writes(stored: Reader): Promise<{ stages: Write[][]; pages: number }> {
    const { key, bands, growth } = this;
    const { buckets, editsOf } = this.list.grouped();
    this.buckets = buckets;
    const before = Number((await stored.fields(key, [SET_COUNT]))[0]);
    const sets = before + growth;
    const table = new Spread('', 2, tablePages(before, bands), tablePages(sets, bands));
    table.load(await readBlobs(stored, key, table.needs(buckets)));

    const crowds: Crowd[] = [];
    buckets.forEach((bucket, n) => {
      const edits = editsOf(n);
      const values = table.valuesOf(bucket);
      const size = edits.reduce((sum, edit) => sum + (edit < 0 ? -1 : 1), sizeOf(values));
      const from = crowdPages(sizeOf(values));
      const to = crowdPages(size);
      if (from + to > 0) {
        crowds.push({
          bucket,
          values,
          edits,
          size,
          spread: new Spread(crowdPrefix(bucket), 1, from, to),
        });
        return;
      }
      for (const edit of edits) {
        if (edit >= 0) table.add(bucket, edit);
        else if (!table.remove(bucket, ~edit)) throw this.lost();
      }
    });

    const needed = crowds.flatMap(({ edits, spread }) =>
      spread.needs(edits.map((edit) => (edit < 0 ? ~edit : edit))),
    );
    const pages = await readBlobs(stored, key, needed);
    const saved = crowds.map((crowd) => this.editCrowd(crowd, table, pages).save(key));
    const { early, late } = table.save(key);
    const count: Write[] = [{ op: 'addToFields', key, names: [SET_COUNT], values: [`${growth}`] }];
    const stages = [
      saved.flatMap((s) => s.early),
      early,
      count,
      late,
      saved.flatMap((s) => s.late),
    ];
    return { stages, pages: tablePages(sets, bands) };
  }

  private editCrowd(crowd: Crowd, table: Spread, pages: Map<string, Buffer>): Spread {
    const { bucket, values, edits, size, spread } = crowd;
    spread.load(pages);
    for (const value of values) {
      table.remove(bucket, value);
      if (value >= 0) spread.add(value);
    }
    for (const edit of edits) {
      if (edit >= 0) spread.add(edit);
      else if (!spread.remove(~edit)) throw this.lost();
    }
    for (const value of crowdPages(size) > 0 ? [-size] : spread.rows()) table.add(bucket, value);
    return spread;
  }

  private lost(): Error {
    return damaged(PROCESSOR, `${this.key} has lost a keyword set`);
  }
}
