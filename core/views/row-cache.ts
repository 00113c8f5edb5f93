/**
 * A bounded cache of stored rows, and of their absence. The shard is their only writer, so an entry
 * stays right for as long as the shard is open. Each stored table has a share of its own, so that
 * large rows that pass by once do not push out small ones that are asked for again and again.
 */
const GENERATION_BYTES = 8 * 1024 * 1024;
const ENTRY_BYTES = 100;

/** A row, and about how long its JSON is. */
export interface Sized<Row> {
  row: Row | undefined;
  bytes: number;
}

type Entries = Map<string, Sized<unknown>>;

export class RowCache {
  private readonly tables = new Map<string, Generations>();

  /** The rows with these ids in one stored table. `load` is given the ids that are not cached. */
  async read<Row>(
    table: string,
    ids: readonly string[],
    load: (ids: string[]) => Promise<Sized<Row>[]>,
  ): Promise<(Row | undefined)[]> {
    const entries = this.of(table);
    const missing: number[] = [];
    const rows = ids.map((id, i) => {
      const entry = entries.get(id);
      if (!entry) missing.push(i);
      return entry?.row as Row | undefined;
    });
    if (missing.length === 0) return rows;
    const loaded = await load(missing.map((i) => ids[i]!));
    missing.forEach((at, i) => {
      entries.set(ids[at]!, loaded[i]!);
      rows[at] = loaded[i]!.row;
    });
    return rows;
  }

  /** Notes a new row. Reads go on seeing the old one until `advance`. */
  stage(table: string, id: string, entry: Sized<unknown>): void {
    this.of(table).staged.set(id, entry);
  }

  advance(): void {
    for (const entries of this.tables.values()) entries.advance();
  }

  private of(table: string): Generations {
    let entries = this.tables.get(table);
    if (!entries) this.tables.set(table, (entries = new Generations()));
    return entries;
  }
}

/** When the young one is full the old one is dropped whole: far cheaper than a list in order of use. */
class Generations {
  staged: Entries = new Map();
  /** What the last round wrote. None of it is dropped, since the store may not have it yet. */
  private written: Entries = new Map();
  private young: Entries = new Map();
  private old: Entries = new Map();
  private youngBytes = 0;

  get(id: string): Sized<unknown> | undefined {
    const recent = this.written.get(id) ?? this.young.get(id);
    if (recent) return recent;
    const old = this.old.get(id);
    if (old) this.set(id, old);
    return old;
  }

  set(id: string, entry: Sized<unknown>): void {
    if (this.youngBytes > GENERATION_BYTES) {
      this.old = this.young;
      this.young = new Map();
      this.youngBytes = 0;
    }
    this.young.set(id, entry);
    this.youngBytes += ENTRY_BYTES + entry.bytes;
  }

  advance(): void {
    this.written.forEach((entry, id) => this.set(id, entry));
    this.written = this.staged;
    this.staged = new Map();
  }
}
