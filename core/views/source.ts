import type { Kind } from '../events/kind.ts';
import { inPages } from '../store/paging.ts';
import { note, type Change, type Node } from './node.ts';
import type { Round } from './round.ts';

/**
 * The latest event for each row of a kind, as JSON in one hash. A row's id is its identity's one
 * field, or else a JSON list of them. Of a kind with a clock a delete is kept too, so that an
 * earlier event that comes late stays out.
 */
export class SourceNode<Event extends object> implements Node<Event> {
  readonly parents = [];
  readonly stores: string;

  constructor(readonly kind: Kind<Event>) {
    this.stores = `_rows:${kind.name}`;
  }

  async changes(round: Round): Promise<Map<string, Change<Event>>> {
    const { kind, stores } = this;
    const latest = new Map<string, Event>();
    for (const event of (round.events.get(kind) ?? []) as Event[]) {
      const id = this.idOf(event);
      if (!this.isLate(event, latest.get(id))) latest.set(id, event);
    }

    const ids = [...latest.keys()];
    const held = await this.held(round, ids);
    const changes = new Map<string, Change<Event>>();
    ids.forEach((id, i) => {
      const event = latest.get(id)!;
      if (this.isLate(event, held[i])) return;
      const row = kind.clock ? event : this.visible(event);
      const json = row && JSON.stringify(row);
      if (json === (held[i] && JSON.stringify(held[i]))) return;
      round.writes.put(stores, id, json ?? null);
      round.cache.stage(stores, id, { row, bytes: json?.length ?? 0 });
      note(changes, id, this.visible(held[i]), this.visible(event));
    });
    return changes;
  }

  async before(round: Round, ids: readonly string[]): Promise<(Event | undefined)[]> {
    return (await this.held(round, ids)).map((event) => this.visible(event));
  }

  private held({ cache, stored }: Round, ids: readonly string[]): Promise<(Event | undefined)[]> {
    return cache.read(this.stores, ids, async (missing) => {
      const texts = await inPages(missing, (page) => stored.fields(this.stores, page));
      return texts.map((json) => ({
        row: json === null ? undefined : (JSON.parse(json) as Event),
        bytes: json?.length ?? 0,
      }));
    });
  }

  private visible(event: Event | undefined): Event | undefined {
    return event && !this.kind.deletes(event) ? event : undefined;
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
