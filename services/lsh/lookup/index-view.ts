import { CONTROL } from '../../../core/runtime/control/control.ts';
import { settingsIn } from '../../../core/runtime/control/layout.ts';
import type { Keyspace, Write } from '../../../core/store/store.ts';
import { SET_COUNT, tablePages } from '../bucket-table.ts';
import { collections, type CollectionName } from '../collections.ts';
import { keysOf, type Keys } from '../keys.ts';
import type { Bandings } from '../settings.ts';
import { Signature, type Banding } from '../signature.ts';

/** A collection's index as a reader found it. Its banding is the stored one, whatever the config. */
export class IndexView {
  readonly keys: Keys;
  readonly banding: Banding;
  readonly pages: number;
  readonly version: string | null;
  readonly revision: string | null;
  readonly epoch: string | null;
  private readonly layout: string | null;

  private constructor(
    readonly views: Keyspace,
    readonly collection: CollectionName,
    [layout = null, version = null, revision = null, epoch = null]: (string | null)[],
    sets: number,
  ) {
    const stored = settingsIn(layout) as Partial<Bandings> | undefined;
    this.keys = keysOf(collection);
    this.banding = stored?.[collection] ?? collections[collection].banding;
    this.pages = tablePages(sets, this.banding.bands);
    this.layout = layout;
    this.version = version;
    this.revision = revision;
    this.epoch = epoch;
  }

  /** The version is read first, so whatever is read afterwards is no older than it. */
  static async open(views: Keyspace, collection: CollectionName): Promise<IndexView> {
    const keys = keysOf(collection);
    const [control, [sets]] = await Promise.all([
      views.fields(CONTROL, ['layout', keys.version, keys.revision, keys.epoch]),
      views.fields(keys.buckets, [SET_COUNT]),
    ]);
    return new IndexView(views, collection, control, Number(sets));
  }

  /** Whether the processor has run here, and has not been dropped since. */
  get exists(): boolean {
    return this.layout !== null;
  }

  sign(keywords: readonly string[]): Signature {
    return Signature.of(keywords, this.banding);
  }

  reopen(): Promise<IndexView> {
    return IndexView.open(this.views, this.collection);
  }

  /**
   * Writes cache keys, if the control fields in `expect` are unchanged. Nothing is written during a
   * rebuild or after a drop, where it would outlive the index that it speaks of.
   */
  async commit(writes: Write[], expect: Record<string, string | null> = {}): Promise<boolean> {
    const guard = { key: CONTROL, expect: { layout: this.layout, clearing: null, ...expect } };
    return this.exists && this.views.commit(writes, guard);
  }
}
