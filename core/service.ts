import type { Query } from './queries/query.ts';
import type { Processor } from './runtime/processor.ts';

/** Processors that are deployed together, and the queries over their views. */
export interface Service {
  readonly name: string;
  readonly processors: readonly Processor[];
  /** Loaded on demand, since a command that only writes has no use for them. */
  queries(): Promise<readonly Query[]>;
}
