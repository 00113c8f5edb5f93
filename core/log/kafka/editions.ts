/**
 * Says whose records a broker has just returned. A fetch names its topics, and a name may have passed
 * to a new topic since the last one. A broker updates its metadata before its partitions, so it can
 * be asked afterwards.
 */
import { Unavailable } from '../../errors.ts';
import type { Edition } from '../log.ts';
import type { Cluster } from './cluster.ts';

/**
 * A live feed is fetched every few milliseconds, and asking each time would double the round trips.
 * A topic that is deleted, made anew and refilled this fast is still noticed by a later look.
 */
export const EDITION_TRUST_MS = 50;

export class Editions {
  readonly #cluster: Cluster;
  /** By topic. */
  readonly #seen = new Map<string, { edition: Edition; askedAt: number }>();

  constructor(cluster: Cluster) {
    this.#cluster = cluster;
  }

  async of(topic: string, broker: string): Promise<Edition> {
    const askedAt = performance.now();
    const seen = this.#seen.get(topic);
    if (seen && askedAt - seen.askedAt < EDITION_TRUST_MS) return seen.edition;

    const found = (await this.#cluster.describe([topic], broker)).get(topic);
    if (!found) throw new Unavailable(`Kafka is deleting ${topic}`);
    const edition = { id: found.id, partitions: found.partitions };
    this.#seen.set(topic, { edition, askedAt });
    return edition;
  }
}
