/** A topic is one part of the demo: generated events, and the queries that show what became of them. */
import type { Publisher } from '../../core/events/publisher.ts';
import type { Store } from '../../core/store/store.ts';
import type { Random } from './random.ts';

/** A query, as it is typed and as it is asked. */
export type Stop = [command: string, query: string, parameters: object];

export interface Topic {
  /** What it generated, such as "600 films". */
  generated: string;
  /** Shown by `--once`. */
  tour: Stop[];
  live?: Live;
  /** Fills a cache, once the first events are in the views. */
  warm?(store: Store): Promise<void>;
}

/** Events that keep coming while the demo runs. */
export interface Live {
  perSecond: number;
  /** In the plural. */
  what: string;
  /** Publishes one. */
  next(): void;
  /** The queries in which they show. */
  screen: Stop[];
}

/** Publishes the topic's first events. Each topic has a `Random` of its own. */
export type StartTopic = (publisher: Publisher, random: Random) => Promise<Topic>;
