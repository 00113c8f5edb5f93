import type { Kind } from '../events/kind.ts';
import { readFields } from '../store/paging.ts';
import { note, type Change, type Node, type Past } from './node.ts';
import type { Round } from './round.ts';

/** A longer row travels as bytes, which spares escaping its every quote on the way to the store. */
const LONG_ROW = 256;

export interface SourceOptions {
  /** Makes the rows a view too: a hash from id to JSON, which leaves out fields that are null. */
  key: string;
  /** Keeps a delete as a row, for when "deleted" and "never put" mean different things. */
  keepDeletes?: boolean;
}

/**
 * The latest event for each row of a kind, as JSON in one hash. A row's id is its identity's one
 * field, or else a JSON list of them. Of a kind with a clock a delete is stored too, so that an
 * earlier event that comes late stays out.
 */
export class SourceNode<Event extends object> implements Node<Event> {
  readonly parents = [];
  readonly stores: string;
  private readonly keepDeletes: boolean;
  /** Every field null. Copies of it share one fast layout, which a wide object built up does not. */
  private readonly blank: object;

  constructor(
    readonly kind: Kind<Event>,
    { key, keepDeletes = false }: SourceOptions = { key: `_rows:${kind.name}` },
  ) {
    this.stores = key;
    this.keepDeletes = keepDeletes;
    this.blank = Object.fromEntries(kind.fields.map((field) => [field, null]));
  }

  async changes(round: Round): Promise<Map<string, Change<Event>>> {
    const { kind, stores } = this;
    const latest = this.latest(round);
    const ids = [...latest.keys()];
    const held = await this.held(round, ids);
    const changes = new Map<string, Change<Event>>();
    await round.each(ids, (id, i) => {
      const event = latest.get(id)!;
      if (this.isLate(event, held[i])) return;
      const row = kind.clock ? event : this.visible(event);
      const json = row && this.write(row);
      if (json === (held[i] && this.write(held[i]))) return;
      round.writes.put(
        stores,
        id,
        json && json.length > LONG_ROW ? Buffer.from(json) : (json ?? null),
      );
      round.cache.stage(stores, id, { row, bytes: json?.length ?? 0 });
      note(changes, id, this.visible(held[i]), this.visible(event));
    });
    return changes;
  }

  async before(past: Past, ids: readonly string[]): Promise<(Event | undefined)[]> {
    return (await this.held(past, ids)).map((event) => this.visible(event));
  }

  /** By id, the one of the round's events that counts. */
  latest({ events }: Round): Map<string, Event> {
    const latest = new Map<string, Event>();
    for (const event of (events.get(this.kind) ?? []) as Event[]) {
      const id = this.idOf(event);
      if (!this.isLate(event, latest.get(id))) latest.set(id, event);
    }
    return latest;
  }

  private held({ cache, stored }: Past, ids: readonly string[]): Promise<(Event | undefined)[]> {
    return cache.read(this.stores, ids, async (missing) => {
      const texts = await readFields(stored, this.stores, missing);
      return texts.map((json) => ({
        row: json === null ? undefined : this.parse(json),
        bytes: json?.length ?? 0,
      }));
    });
  }

  private write(event: Event): string {
    const given = { ...this.blank } as Partial<Event>;
    for (const field in given) given[field] = event[field] ?? undefined;
    return JSON.stringify(given);
  }

  private parse(json: string): Event {
    return Object.assign({ ...this.blank }, JSON.parse(json) as Event);
  }

  private visible(event: Event | undefined): Event | undefined {
    return event && (this.keepDeletes || !this.kind.deletes(event)) ? event : undefined;
  }

  private isLate(event: Event, held: Event | undefined): boolean {
    const clock = this.kind.clock as keyof Event | undefined;
    return clock !== undefined && held !== undefined && event[clock] < held[clock];
  }

  private idOf(event: Event): string {
    const ids = this.kind.identity.map((field) => event[field as keyof Event] as string);
    return ids.length === 1 ? ids[0]! : JSON.stringify(ids);
  }
}
