/**
 * Exactly once, for one shard. Every commit names the owner's token and its own sequence number, so
 * the store refuses one that is sent twice, sent by a former owner, or sent to a store that has
 * been emptied or restored since.
 *
 * A flush too large for one commit is first parked in the store, step by step. Applying its first
 * step seals it: from then on whoever owns the shard must finish it. The offsets are in the last.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { Failure, Unavailable } from '../errors.ts';
import type { Keyspace, Store, Write } from '../store/store.ts';
import { Control, CONTROL, setControl } from './control.ts';
import { Lease } from './lease.ts';
import { pack, unpack } from './packed-writes.ts';

/** The shard is no longer ours, and what we hold in memory of it may be wrong. */
export class Fenced extends Failure {}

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

export class Fence {
  /** How many commits the store has acknowledged. */
  seq = 0;
  private readonly parked: string;
  private readonly pending: string;

  constructor(
    readonly shard: number,
    private readonly options: FenceOptions,
  ) {
    this.parked = `_pending:${shard}`;
    this.pending = `pending:${shard}`;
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
    for (let i = 1; i < steps.length; i++) {
      await this.commit([{ op: 'setFields', key, names: [String(i)], values: [pack(steps[i]!)] }]);
    }
    for (const [i, step] of steps.entries()) {
      await this.commit(step, { yieldToHold: i === 0, announce: true });
    }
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
        if (parked > 0) await this.commit([{ op: 'removeKey', key: this.parked }]);
        return;
      }
      const [step] = await keyspace.blobs(this.parked, [next]);
      if (!step) {
        // An empty commit shows whether a later owner took the step, or it is truly lost.
        await this.commit([]);
        throw new Failure(`the key ${this.parked} has lost a step; run \`tailrace rebuild\``);
      }
      await this.commit(unpack(step), { announce: true });
    }
  }

  private async commit(writes: Write[], { yieldToHold = false, announce = false } = {}) {
    const { keyspace, token, signal } = this.options;
    const [tokenField, seqField] = [`token:${this.shard}`, `seq:${this.shard}`];
    const [seq, next] = [String(this.seq), String(this.seq + 1)];
    const expect = { [tokenField]: token, [seqField]: seq, ...(yieldToHold && { hold: null }) };
    const numbered = [...writes, ...setControl({ [seqField]: next })];

    for (;;) {
      try {
        if (await keyspace.commit(numbered, { key: CONTROL, expect }, { announce })) break;
        const control = await Control.read(keyspace);
        const stored = control.get(tokenField) === token ? control.get(seqField) : null;
        // The first sending got through, and only its reply was lost.
        if (stored === next) break;
        if (stored !== seq) throw new Fenced(`the store refused a commit to shard ${this.shard}`);
        await this.waitForHold();
      } catch (error) {
        if (!(error instanceof Unavailable) || signal.aborted) throw error;
        this.options.onOutage(error);
        await sleep(RETRY_MS);
      }
    }
    this.seq++;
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
