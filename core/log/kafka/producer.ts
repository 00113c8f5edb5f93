/**
 * An idempotent producer. A partition has one batch in flight, which is resent unchanged until it
 * is acknowledged, so the broker knows a repeat by its producer id and sequence.
 *
 * When a batch is given up, nobody knows whether its sequence was used, and a later batch that
 * reused it would be taken for a repeat and dropped. So the partition goes on under a new id.
 */
import { Unavailable } from '../../errors.ts';
import { countOf, stamp } from '../batch-header.ts';
import type { Partition } from '../log.ts';
import { partitionKey } from '../partition-key.ts';
import { checkBatchSize } from '../refusals.ts';
import { initProducerId } from './calls.ts';
import type { Cluster } from './cluster.ts';
import { check, CODE } from './error-codes.ts';
import { ProduceRequests } from './produce-requests.ts';

const SEQUENCE_WRAP = 2 ** 31;

interface Identity {
  id: number;
  epoch: number;
}

interface Stream {
  identity: Identity;
  sequence: number;
}

export class Producer {
  readonly #cluster: Cluster;
  readonly #requests: ProduceRequests;
  /** The last append of each partition that has any outstanding. */
  readonly #tails = new Map<string, Promise<number>>();
  readonly #streams = new Map<string, Stream>();
  #identity: Promise<Identity> | undefined;

  constructor(cluster: Cluster) {
    this.#cluster = cluster;
    this.#requests = new ProduceRequests(cluster);
  }

  append(to: Partition, batch: Buffer): Promise<number> {
    const key = partitionKey(to);
    const previous = this.#tails.get(key) ?? Promise.resolve();
    const tail: Promise<number> = previous
      .then(() => this.#deliver(to, batch))
      .finally(() => {
        if (this.#tails.get(key) === tail) this.#tails.delete(key);
      });
    this.#tails.set(key, tail);
    return tail;
  }

  async settled(): Promise<void> {
    await Promise.allSettled(this.#tails.values());
  }

  async #deliver(to: Partition, batch: Buffer): Promise<number> {
    checkBatchSize(batch);
    const key = partitionKey(to);
    let mayHaveLanded = false;

    const attempt = async (): Promise<number> => {
      const leader = await this.#cluster.leaderOf(to);
      const stream = this.#streams.get(key) ?? { identity: await this.#identify(), sequence: 0 };
      this.#streams.set(key, stream);
      stamp(batch, stream.identity.id, stream.identity.epoch, stream.sequence);

      const resent = mayHaveLanded;
      mayHaveLanded = true;
      const { errorCode, baseOffset } = await this.#requests.send(leader, { batch, ...to });
      if (
        !resent &&
        (errorCode === CODE.unknownProducer || errorCode === CODE.outOfOrderSequence)
      ) {
        this.#abandon(key);
        mayHaveLanded = false;
        throw new Unavailable(`Kafka has forgotten this producer of ${key}; try again`);
      }
      check(errorCode, `append to ${key}`);
      stream.sequence = (stream.sequence + countOf(batch)) % SEQUENCE_WRAP;
      return baseOffset + countOf(batch);
    };

    try {
      return await this.#cluster.persist(attempt, this.#cluster.outageMs);
    } catch (error) {
      this.#abandon(key);
      throw error;
    }
  }

  #abandon(key: string): void {
    if (this.#streams.delete(key)) this.#identity = undefined;
  }

  #identify(): Promise<Identity> {
    this.#identity ??= this.#cluster
      .ask(initProducerId({ transactionalId: null }))
      .then(({ errorCode, producerId, producerEpoch }) => {
        check(errorCode, 'give out a producer id');
        return { id: Number(producerId), epoch: producerEpoch };
      })
      .catch((error: unknown) => {
        this.#identity = undefined;
        throw error;
      });
    return this.#identity;
  }
}
