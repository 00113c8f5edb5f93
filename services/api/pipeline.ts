/** What the routes need of a pipeline. The command hands in the library's client, which is this. */
import type { Observable } from 'rxjs';
import type { Connection } from '../../core/connection.ts';
import type { Kind } from '../../core/events/kind.ts';
import type { Position } from '../../core/log/log.ts';
import type { Export } from '../../core/queries/export.ts';
import type { Query } from '../../core/queries/query.ts';
import type { Processor } from '../../core/runtime/processor.ts';
import type { Gauge } from '../../core/service.ts';
import type { Store } from '../../core/store/store.ts';

export interface Pipeline {
  readonly connection: Connection;
  readonly queries: readonly Query[];
  readonly exports: readonly Export[];
  readonly catalog: {
    readonly kinds: readonly Kind[];
    readonly enabled: readonly Processor[];
    chosen(names: readonly string[] | undefined): readonly Processor[];
    gauges(store: Store): Promise<Gauge[]>;
  };

  /** Resolves once the log has all of the events. Throws `BadEventAt` or `Busy` and sends none. */
  send(kind: Kind, events: readonly unknown[]): Promise<Position[]>;
  /**
   * Resolves once the views include what was sent, if `wait` or the embedded log calls for that.
   * `onProgress` may throw to end the wait.
   */
  settle(
    kind: Kind,
    positions: readonly Position[],
    options: { wait?: boolean; timeout?: number; onProgress?: () => void },
  ): Promise<void>;

  ask(query: Query, parameters: never): Promise<unknown>;
  watch(query: Query, parameters: never): Observable<unknown>;

  rejects(): Promise<unknown[]>;
  /** Cheap, since it reads no reject. `records` is by processor. */
  countRejects(): Promise<{ rows: number; records: Record<string, number> }>;
}
