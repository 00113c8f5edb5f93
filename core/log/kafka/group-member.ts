/**
 * A member of a consumer group: join, sync, and heartbeat until the next rebalance.
 *
 * It sends those requests itself. A paused kafkajs consumer would too, but it cannot leave while a
 * join is pending, and its retry timers outlive a disconnect.
 */
import { type Observable, ReplaySubject } from 'rxjs';
import { untilTick } from '../../tick.ts';
import type { Group, Membership, Position } from '../log.ts';
import * as calls from './calls.ts';
import { addressOf, Cluster } from './cluster.ts';
import { check, CODE } from './error-codes.ts';
import { decodeClaim, decodeShare, encodeClaim, encodeShare } from './group-messages.ts';
import type { Call } from './kafkajs-internals.ts';
import type { KafkaOptions } from './options.ts';
import { shareShards } from './share-shards.ts';
import { within } from './within.ts';

/** Members learn of a rebalance from a heartbeat's reply, so this sets how long one takes. */
const HEARTBEATS_PER_SESSION = 10;
const LEAVE_TIMEOUT_MS = 1_000;

export class GroupMember implements Membership {
  readonly #assignments = new ReplaySubject<number[]>(1);
  readonly assignments: Observable<number[]> = this.#assignments.asObservable();

  /** Its own, so that leaving can cut off a pending join. */
  readonly #cluster: Cluster;
  readonly #group: Group;
  readonly #sessionMs: number;
  #coordinator: string | undefined;
  #memberId = '';
  #generation = -1;
  #shards: number[] = [];
  /** Whether the member has its share of the current generation. */
  #stable = false;
  #leaving: Promise<void> | undefined;

  constructor(options: KafkaOptions, group: Group) {
    this.#cluster = new Cluster(options);
    this.#group = group;
    this.#sessionMs = options.sessionTimeoutMs ?? 10_000;
    this.#run().catch((error: unknown) => {
      if (this.#leaving) return;
      this.#assignments.error(error);
      return this.leave();
    });
  }

  async mirror(positions: Position[]): Promise<void> {
    if (positions.length === 0) return;
    const topics = positions.map(({ topic, partition, offset }) => {
      return { topic, partitions: [{ partition, offset }] };
    });
    await this.#mention(calls.offsetCommit({ ...this.#credentials(), topics }));
  }

  leave(): Promise<void> {
    this.#leaving ??= within(LEAVE_TIMEOUT_MS, this.#mention(calls.leaveGroup(this.#credentials())))
      .then(() => this.#cluster.close())
      .then(() => this.#assignments.complete());
    return this.#leaving;
  }

  async #run(): Promise<void> {
    const heartbeatMs = this.#sessionMs / HEARTBEATS_PER_SESSION;
    while (!this.#leaving) {
      await this.#cluster.persist(() => this.#step(), this.#cluster.outageMs);
      if (this.#stable) await this.#cluster.pause(untilTick(heartbeatMs));
    }
  }

  async #step(): Promise<void> {
    if (this.#leaving) return;
    try {
      const to = (this.#coordinator ??= await this.#findCoordinator());
      const code = this.#stable
        ? (await this.#cluster.send(to, calls.heartbeat(this.#credentials()))).errorCode
        : await this.#join(to);
      if (code === CODE.unknownMember) this.#evicted();
      else if (code === CODE.rebalancing || code === CODE.illegalGeneration) this.#stable = false;
      else if (code !== CODE.memberIdRequired) check(code, `keep the group ${this.#group.name}`);
    } catch (error) {
      this.#coordinator = undefined;
      throw error;
    }
  }

  async #findCoordinator(): Promise<string> {
    const reply = await this.#cluster.ask(calls.findCoordinator({ groupId: this.#group.name }));
    check(reply.errorCode, `find the coordinator of ${this.#group.name}`);
    return addressOf(reply.coordinator);
  }

  /** Resolves to the error code of the request that ended the attempt. */
  async #join(coordinator: string): Promise<number> {
    const group = this.#group;
    const send = <Reply>(call: Call<Reply>): Promise<Reply> =>
      this.#cluster.send(coordinator, call, 'join', this.#sessionMs);

    // With the count in the protocol's name, Kafka keeps out a member that shards differently.
    const name = `tailrace-${group.shards}-shards`;
    const joined = await send(
      calls.joinGroup({
        ...this.#credentials(),
        sessionTimeout: this.#sessionMs,
        rebalanceTimeout: this.#sessionMs,
        protocolType: 'consumer',
        groupProtocols: [{ name, metadata: encodeClaim(group, this.#shards, this.#generation) }],
      }),
    );
    this.#memberId = joined.memberId || this.#memberId;
    if (joined.errorCode !== CODE.none) return joined.errorCode;

    const claims = joined.members.map((m) => decodeClaim(m.memberId, m.memberMetadata));
    const topics = claims.length > 0 ? await this.#cluster.describe(group.topics) : new Map();
    const groupAssignment = [...shareShards(group.shards, claims)].map(([memberId, shards]) => {
      return { memberId, memberAssignment: encodeShare(group, shards, topics) };
    });
    const { generationId } = joined;
    const synced = await send(
      calls.syncGroup({ ...this.#credentials(), generationId, groupAssignment }),
    );
    if (synced.errorCode === CODE.none) {
      this.#generation = generationId;
      this.#stable = true;
      this.#assign(decodeShare(synced.memberAssignment));
    }
    return synced.errorCode;
  }

  /** The session ran out, so others may hold the shards by now. */
  #evicted(): void {
    this.#memberId = '';
    this.#stable = false;
    if (this.#shards.length > 0) this.#assign([]);
  }

  #assign(shards: number[]): void {
    this.#shards = shards;
    if (!this.#leaving) this.#assignments.next([...shards]);
  }

  #credentials(): { groupId: string; memberId: string; groupGenerationId: number } {
    const groupId = this.#group.name;
    return { groupId, memberId: this.#memberId, groupGenerationId: this.#generation };
  }

  /** Tells the coordinator something that it can do without. */
  async #mention(call: Call<unknown>): Promise<void> {
    if (!this.#coordinator || !this.#memberId) return;
    await this.#cluster.send(this.#coordinator, call, 'aside').catch(() => {});
  }
}
