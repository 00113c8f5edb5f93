/**
 * A bounded cache of stored rows, and of their absence. The shard is their only writer, so an entry
 * stays right for as long as the shard is open. It has two generations: when the young one is full
 * the old one is dropped whole, which costs far less than keeping a list in order of use.
 */
const GENERATION_BYTES = 16 * 1024 * 1024;
const ENTRY_BYTES = 100;

/** A row, and about how long its JSON is. */
export interface Sized<Row> {
  row: Row | undefined;
  bytes: number;
}

export class RowCache {
  private young = new Map<string, Sized<unknown>>();
  private old = new Map<string, Sized<unknown>>();
  private youngBytes = 0;
  private staged: [key: string, entry: Sized<unknown>][] = [];

  /** The rows with these ids in one stored table. `load` is given the ids that are not cached. */
  async read<Row>(
    table: string,
    ids: readonly string[],
    load: (ids: string[]) => Promise<Sized<Row>[]>,
  ): Promise<(Row | undefined)[]> {
    const missing: number[] = [];
    const rows = ids.map((id, i) => {
      const entry = this.get(`${table}:${id}`);
      if (!entry) missing.push(i);
      return entry?.row as Row | undefined;
    });
    if (missing.length === 0) return rows;
    const loaded = await load(missing.map((i) => ids[i]!));
    missing.forEach((at, i) => {
      this.set(`${table}:${ids[at]}`, loaded[i]!);
      rows[at] = loaded[i]!.row;
    });
    return rows;
  }

  /** Notes a new row. Reads go on seeing the old one until `advance`. */
  stage(table: string, id: string, entry: Sized<unknown>): void {
    this.staged.push([`${table}:${id}`, entry]);
  }

  advance(): void {
    for (const [key, entry] of this.staged) this.set(key, entry);
    this.staged = [];
  }

  private get(key: string): Sized<unknown> | undefined {
    const young = this.young.get(key);
    if (young) return young;
    const old = this.old.get(key);
    if (old) this.set(key, old);
    return old;
  }

  private set(key: string, entry: Sized<unknown>): void {
    if (this.youngBytes > GENERATION_BYTES) {
      this.old = this.young;
      this.young = new Map();
      this.youngBytes = 0;
    }
    this.young.set(key, entry);
    this.youngBytes += ENTRY_BYTES + entry.bytes;
  }
}
