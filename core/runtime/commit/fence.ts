/**
 * Exactly once, for one shard. Every commit names the owner's token and its own sequence number, so
 * the store refuses one that is sent twice, sent by a former owner, or sent to a store that has
 * been emptied or restored since.
 *
 * A flush too large for one commit is first parked in the store, step by step. Applying its first
 * step seals it: from then on whoever owns the shard must finish it. The offsets are in the last.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { Failure, Unavailable } from '../../errors.ts';
import type { Keyspace, Store, Write } from '../../store/store.ts';
import { Control, CONTROL, setControl } from '../control/control.ts';
import { Lease } from '../control/lease.ts';
import { Throttle } from './throttle.ts';
import { pack, unpack } from './packed-writes.ts';

/** The shard is no longer ours, and what we hold in memory of it may be wrong. */
export class Fenced extends Failure {}

/** Parking a step costs the store far less than applying it. */
const PARKED_PER_COMMIT = 4;
const RETRY_MS = 250;
const HOLD_POLL_MS = 50;

export interface FenceOptions {
  store: Store;
  keyspace: Keyspace;
  token: string;
  /** Ends any waiting for the store. */
  signal: AbortSignal;
  onOutage(error: Unavailable): void;
}

interface Commit {
  writes: Write[];
  yieldToHold?: boolean;
  announce?: boolean;
}

export class Fence {
  /** How many commits the store has acknowledged. */
  seq = 0;
  private readonly throttle = new Throttle();
  private readonly parked: string;
  private readonly pending: string;

  constructor(
    readonly shard: number,
    private readonly options: FenceOptions,
  ) {
    this.parked = `_pending:${shard}`;
    this.pending = `pending:${shard}`;
  }

  get commitSize(): number {
    return this.options.keyspace.commitSize;
  }

  /** Applies all of the commits or none, even if this process dies on the way. */
  async apply(commits: readonly Write[][]): Promise<void> {
    const key = this.parked;
    const steps = commits.map((writes, i) => {
      if (commits.length === 1) return writes;
      const next = i + 1 < commits.length ? String(i + 1) : null;
      const unpark: Write = { op: 'removeFields', key, names: [String(i)] };
      return [...writes, unpark, ...setControl({ [this.pending]: next })];
    });
    const parking: (() => Commit)[] = [];
    for (let first = 1; first < steps.length; first += PARKED_PER_COMMIT) {
      const some = steps.slice(first, first + PARKED_PER_COMMIT);
      const names = some.map((_, i) => String(first + i));
      parking.push(() => ({ writes: [{ op: 'setFields', key, names, values: some.map(pack) }] }));
    }
    const applying = steps.map((writes, i) => (): Commit => ({
      writes,
      yieldToHold: i === 0,
      announce: true,
    }));
    await this.commitAll([...parking, ...applying]);
  }

  /** Finishes a former owner's sealed flush, or throws away one that was never sealed. */
  async recover(): Promise<void> {
    const { keyspace } = this.options;
    for (;;) {
      const [[next], parked] = await keyspace.together((read) => [
        read.fields(CONTROL, [this.pending]),
        read.size(this.parked, 'hash'),
      ]);
      if (!next) {
        if (parked > 0) await this.commit({ writes: [{ op: 'removeKey', key: this.parked }] });
        return;
      }
      const [step] = await keyspace.blobs(this.parked, [next]);
      if (!step) {
        // An empty commit shows whether a later owner took the step, or it is truly lost.
        await this.commit({ writes: [] });
        throw new Failure(`the key ${this.parked} has lost a step; run \`tailrace rebuild\``);
      }
      await this.commit({ writes: unpack(step), announce: true });
    }
  }

  private commit(commit: Commit): Promise<void> {
    return this.commitAll([() => commit]);
  }

  /** Whenever one is refused or its reply is lost, the stored number says where to go on from. */
  private async commitAll(commits: readonly (() => Commit)[]): Promise<void> {
    const { keyspace, token, signal } = this.options;
    const first = this.seq;
    const end = first + commits.length;
    while (this.seq < end) {
      try {
        if (await this.sendInOrder(commits.slice(this.seq - first))) return;
        const control = await Control.read(keyspace);
        const stored = Number(control.get(`seq:${this.shard}`) ?? NaN);
        if (
          control.get(`token:${this.shard}`) !== token ||
          !(stored >= this.seq && stored <= end)
        ) {
          throw new Fenced(`the store refused a commit to shard ${this.shard}`);
        }
        if (stored > this.seq) this.seq = stored;
        else if (control.get('hold') !== null) await this.waitForHold();
      } catch (error) {
        if (!(error instanceof Unavailable) || signal.aborted) throw error;
        this.options.onOutage(error);
        await sleep(RETRY_MS);
      }
    }
  }

  /** Stops at the first refusal. Any sent after that one carry numbers that the store refuses too. */
  private async sendInOrder(commits: readonly (() => Commit)[]): Promise<boolean> {
    const first = this.seq;
    const { throttle } = this;
    const replies: Promise<boolean>[] = [];
    throttle.begin();
    try {
      for (let i = 0; i < commits.length; i++) {
        while (replies.length < Math.min(i + throttle.window, commits.length)) {
          const reply = throttle.track(
            this.send(commits[replies.length]!(), first + replies.length),
          );
          reply.catch(() => {});
          replies.push(reply);
        }
        if (!(await replies[i])) return false;
        this.seq++;
        if (i + 1 < commits.length) await throttle.next();
      }
      return true;
    } finally {
      await Promise.allSettled(replies);
    }
  }

  private send({ writes, yieldToHold, announce }: Commit, seq: number): Promise<boolean> {
    const { keyspace, token } = this.options;
    const counter = `seq:${this.shard}`;
    const expect = {
      [`token:${this.shard}`]: token,
      [counter]: String(seq),
      ...(yieldToHold && { hold: null }),
    };
    const numbered = [...writes, ...setControl({ [counter]: String(seq + 1) })];
    return keyspace.commit(numbered, { key: CONTROL, expect }, { announce });
  }

  /** A hold that has lapsed is ended by taking it and letting go. */
  private async waitForHold(): Promise<void> {
    const { store, keyspace, signal } = this.options;
    const hold = new Lease(store, keyspace, 'hold');
    if (await hold.take()) await hold.release();
    else if (signal.aborted) throw new Fenced('stopped while commits were held');
    else await sleep(HOLD_POLL_MS);
  }
}
