/**
 * Knows which broker leads what, and holds the connections. A broker serves one request of a
 * connection at a time, so whatever may be slow travels in a *lane*: a connection of its own.
 */
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Unavailable, UsageError } from '../../errors.ts';
import type { Edition, Partition } from '../log.ts';
import { partitionKey } from '../partition-key.ts';
import { logClosed, NoSuchPartition } from '../refusals.ts';
import { BrokerConnection } from './broker-connection.ts';
import type { Node } from './calls.ts';
import { check, CODE } from './error-codes.ts';
import type { Call } from './kafkajs-internals.ts';
import { metadata } from './metadata.ts';
import type { KafkaOptions } from './options.ts';

/** Long enough for a change of leader, and short enough for a command to fail promptly. */
const BRIEF_PATIENCE_MS = 2_000;
/** A new topic takes a moment to reach every broker's metadata. */
const LOOKS_FOR_A_TOPIC = 5;

/** The address of each partition's leader, where it has one. */
type Leaders = (string | undefined)[];

export interface Described extends Edition {
  leaders: Leaders;
}

export function addressOf({ host, port }: Node): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

export class Cluster {
  readonly #connections = new Map<string, BrokerConnection>();
  readonly #leaders = new Map<string, Leaders>();
  readonly #closing = new AbortController();
  /** Whom to ask about the cluster, starting with the last that answered. */
  #contacts: string[];
  #controller: string | undefined;

  constructor(readonly options: KafkaOptions) {
    if (options.brokers.length === 0) throw new UsageError('name a Kafka broker, as HOST:PORT');
    this.#contacts = options.brokers;
    setMaxListeners(0, this.#closing.signal);
  }

  get closed(): boolean {
    return this.#closing.signal.aborted;
  }

  get outageMs(): number {
    return this.options.outageMs ?? 30_000;
  }

  async send<Reply>(address: string, call: Call<Reply>, lane = '', waitMs = 0): Promise<Reply> {
    if (this.closed) throw logClosed();
    const key = `${address} ${lane}`;
    let connection = this.#connections.get(key);
    if (!connection || connection.ended) {
      connection = new BrokerConnection(address, this.options);
      this.#connections.set(key, connection);
    }
    return connection.send(call, waitMs);
  }

  /** Sends to the first broker that answers. */
  async ask<Reply>(call: Call<Reply>): Promise<Reply> {
    let first: Unavailable | undefined;
    for (const address of this.#contacts) {
      try {
        const reply = await this.send(address, call);
        this.#contacts = [...new Set([address, ...this.#contacts])];
        return reply;
      } catch (error) {
        if (!(error instanceof Unavailable)) throw error;
        first ??= error;
      }
    }
    throw first;
  }

  /** As of the last `describe`. */
  askController<Reply>(call: Call<Reply>): Promise<Reply> {
    return this.#controller ? this.send(this.#controller, call) : this.ask(call);
  }

  /** Fresh metadata for those of the topics that exist, from one broker or else from any. */
  async describe(topics: string[], broker?: string): Promise<Map<string, Described>> {
    // kafkajs turns an empty list into "every topic", so ask about one that costs little.
    const call = metadata(topics.length > 0 ? [...new Set(topics)] : ['tailrace']);
    const reply = await (broker ? this.send(broker, call) : this.ask(call));
    const brokers = new Map(reply.brokers.map((node) => [node.nodeId, addressOf(node)]));
    this.#contacts = [...new Set([...this.#contacts, ...brokers.values()])];
    this.#controller = brokers.get(reply.controllerId);

    const found = new Map<string, Described>();
    for (const { topic, topicId, topicErrorCode, partitionMetadata } of reply.topicMetadata) {
      if (topicErrorCode === CODE.unknownTopic || !topics.includes(topic)) continue;
      check(topicErrorCode, `describe ${topic}`);
      const ordered = partitionMetadata.toSorted((a, b) => a.partitionId - b.partitionId);
      const leaders = ordered.map(({ leader }) => brokers.get(leader));
      found.set(topic, { id: topicId, partitions: leaders.length, leaders });
      this.#leaders.set(topic, leaders);
    }
    return found;
  }

  async leaderOf(of: Partition): Promise<string> {
    let leaders = this.#leaders.get(of.topic);
    for (let looks = 0; !leaders || !(of.partition in leaders); looks++) {
      if (looks === LOOKS_FOR_A_TOPIC) throw new NoSuchPartition(of);
      if (looks > 0) await this.pause(100);
      leaders = (await this.describe([of.topic])).get(of.topic)?.leaders;
    }
    const leader = leaders[of.partition];
    if (leader) return leader;
    throw new Unavailable(`Kafka has no leader for ${partitionKey(of)}; are its brokers running?`);
  }

  /** The partitions of each leader, in their given order. */
  async byLeader<P extends Partition>(partitions: P[]): Promise<[address: string, led: P[]][]> {
    const groups = new Map<string, P[]>();
    for (const partition of partitions) {
      const leader = await this.leaderOf(partition);
      groups.set(leader, [...(groups.get(leader) ?? []), partition]);
    }
    return [...groups];
  }

  /** Repeats `attempt`, with leaders looked up anew, until it has been unavailable too long. */
  async persist<T>(attempt: () => Promise<T>, patienceMs = BRIEF_PATIENCE_MS): Promise<T> {
    let deadline: number | undefined;
    for (let delay = 10; ; delay = Math.min(2 * delay, 500)) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof Unavailable)) throw error;
        this.#leaders.clear();
        deadline ??= performance.now() + patienceMs;
        if (performance.now() + delay > deadline) throw error;
        await this.pause(delay);
      }
    }
  }

  /** Returns the function that withdraws the listener. */
  onClose(listener: () => void): () => void {
    const { signal } = this.#closing;
    signal.addEventListener('abort', listener);
    return () => signal.removeEventListener('abort', listener);
  }

  close(): void {
    this.#closing.abort();
    for (const connection of this.#connections.values()) connection.end(logClosed());
  }

  /** Rejects as soon as the cluster is closed. */
  async pause(ms: number): Promise<void> {
    await sleep(ms, undefined, { signal: this.#closing.signal }).catch(() => {
      throw logClosed();
    });
  }
}
