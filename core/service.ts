import type { Export } from './queries/export.ts';
import type { Query } from './queries/query.ts';
import type { Processor } from './runtime/processor.ts';
import type { Store } from './store/store.ts';

/** Processors that are deployed together, and the queries over their views. */
export interface Service {
  readonly name: string;
  readonly processors: readonly Processor[];
  /** Loaded on demand, since a command that only writes has no use for them. */
  queries(): Promise<readonly Query[]>;
  exports?(): Promise<readonly Export[]>;
  /** Its own figures for monitoring. They come from the store, as its workers may run anywhere. */
  gauges?(store: Store): Promise<Gauge[]>;
}

export interface Gauge {
  /** Follows `tailrace_`. One that ends in `_total` is a counter. */
  name: string;
  help: string;
  /** All with the same label names. */
  samples: { labels: Record<string, string | number>; value: number }[];
}
