/**
 * Reads from the partitions' leaders. With several, it first takes what each has at once, so that
 * none is starved. Only when all are idle does it long-poll them, and the first with records wins.
 *
 * A long poll cannot be called off. The losers stay in flight, and the next fetch of the same
 * positions joins them; otherwise a busy broker would pile up connections to an idle one.
 */
import { Failure } from '../../errors.ts';
import type { Edition, Fetched, FetchOptions, Position } from '../log.ts';
import { OffsetOutOfRange } from '../out-of-range.ts';
import { partitionKey } from '../partition-key.ts';
import { readBatches } from '../record-batch.ts';
import type { Cluster } from './cluster.ts';
import { fetch, type FetchedBytes } from './data-calls.ts';
import { Editions } from './editions.ts';
import { check, CODE } from './error-codes.ts';

/** A longer wait takes several polls, which bounds the life of one that nobody awaits. */
const MAX_POLL_MS = 5_000;

type Share = [address: string, from: Position[]];

type Found = FetchedBytes & { edition: Edition };

/** Those who await a long poll. A promise would hold on to every fetch that ever raced it. */
type Poll = Set<(outcome: Promise<Found[]>) => void>;

export class Fetcher {
  readonly #cluster: Cluster;
  readonly #editions: Editions;
  readonly #polls = new Map<string, Poll>();
  /** By broker, whether each of its lanes has a fetch in flight. */
  readonly #lanes = new Map<string, boolean[]>();

  constructor(cluster: Cluster) {
    this.#cluster = cluster;
    this.#editions = new Editions(cluster);
  }

  async fetch(from: Position[], { maxBytes, waitMs }: FetchOptions): Promise<Fetched[]> {
    const deadline = performance.now() + waitMs;
    const left = (): number => Math.max(0, Math.ceil(deadline - performance.now()));
    do {
      const found = await this.#cluster.persist(async () => {
        if (this.#cluster.closed) return [];
        const shares = await this.#cluster.byLeader(from);
        const wait = Math.min(left(), MAX_POLL_MS);
        if (shares.length === 1) return this.#request(shares[0]!, { maxBytes, waitMs: wait });
        const atOnce = { maxBytes: Math.ceil(maxBytes / shares.length), waitMs: 0 };
        const ready = (await Promise.all(shares.map((s) => this.#request(s, atOnce)))).flat();
        return ready.length > 0 || wait === 0 ? ready : this.#race(shares, maxBytes, wait);
      });
      if (found.length > 0) return decode(from, found, maxBytes);
    } while (left() > 0 && !this.#cluster.closed);
    return [];
  }

  /** The outcome of the first poll to end, or nothing after `waitMs`. */
  #race(shares: Share[], maxBytes: number, waitMs: number): Promise<Found[]> {
    return new Promise((resolve) => {
      const polls = shares.map((share) => this.#poll(share, maxBytes));
      const finish = (outcome: Found[] | Promise<Found[]>): void => {
        clearTimeout(timer);
        stopListening();
        for (const poll of polls) poll.delete(finish);
        resolve(outcome);
      };
      const timer = setTimeout(finish, waitMs, []);
      const stopListening = this.#cluster.onClose(() => finish([]));
      for (const poll of polls) poll.add(finish);
    });
  }

  #poll(share: Share, maxBytes: number): Poll {
    const [address, from] = share;
    const positions = from.map((each) => `${partitionKey(each)}@${each.offset}`).sort();
    const key = [address, maxBytes, ...positions].join(' ');
    const running = this.#polls.get(key);
    if (running) return running;

    const poll: Poll = new Set();
    const outcome = this.#request(share, { maxBytes, waitMs: MAX_POLL_MS });
    const announce = (): void => {
      this.#polls.delete(key);
      for (const listener of poll) listener(outcome);
    };
    outcome.then(announce, announce);
    this.#polls.set(key, poll);
    return poll;
  }

  /** Resolves to the partitions that had bytes. */
  async #request([address, from]: Share, options: FetchOptions): Promise<Found[]> {
    const busy = this.#lanes.get(address) ?? [];
    this.#lanes.set(address, busy);
    let lane = 0;
    while (busy[lane]) lane++;
    busy[lane] = true;
    const reply = await this.#cluster
      .send(address, fetch(from, options), `fetch ${lane}`, options.waitMs)
      .finally(() => (busy[lane] = false));

    check(reply.errorCode, 'serve a fetch');
    for (const part of reply.partitions) {
      const key = partitionKey(part);
      if (part.errorCode === CODE.offsetOutOfRange) {
        throw new OffsetOutOfRange(from.find((each) => partitionKey(each) === key)!);
      }
      check(part.errorCode, `read ${key}`);
    }

    const found: Found[] = [];
    const editions = new Map<string, Edition>();
    for (const part of reply.partitions.filter(({ bytes }) => bytes?.length)) {
      const edition = editions.get(part.topic) ?? (await this.#editions.of(part.topic, address));
      editions.set(part.topic, edition);
      // With the spread first, Node 20 would make a new hidden class on every fetch.
      found.push({ edition, ...part });
    }
    return found;
  }
}

/** Holds to `maxBytes` after decompression too. What lies beyond it is fetched again later. */
async function decode(from: Position[], found: Found[], maxBytes: number): Promise<Fetched[]> {
  const parts = new Map(found.map((part) => [partitionKey(part), part]));
  const fetched: Fetched[] = [];
  let room = maxBytes;
  for (const key of from.map(partitionKey)) {
    const part = parts.get(key);
    if (!part?.bytes) continue;
    const { topic, partition, end, edition, aborted, bytes } = part;
    const batches = await readBatches(bytes, { aborted, maxBytes: room }).catch(
      (error: unknown) => {
        throw error instanceof Failure ? new Failure(`${key}: ${error.message}`) : error;
      },
    );
    if (batches.length > 0) fetched.push({ topic, partition, end, edition, batches });
    for (const batch of batches) room -= batch.records().bytes.length;
    if (room <= 0) break;
  }
  return fetched;
}
