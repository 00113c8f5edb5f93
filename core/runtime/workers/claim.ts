/**
 * A worker's hold on some shards, from taking them to letting go. Taking writes a new random token,
 * which fences every former owner. A counter would not do: it starts again when the store is emptied.
 */
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import type { Unavailable } from '../../errors.ts';
import type { Topic } from '../../log/log.ts';
import type { Guard, Keyspace, Store } from '../../store/store.ts';
import { Fence, Fenced } from '../commit/fence.ts';
import { clear } from '../control/clear.ts';
import { Control, CONTROL, setControl, type Pace, type Pulse } from '../control/control.ts';
import { checkLayout, isOutdated, layoutOf } from '../control/layout.ts';
import type { Processor } from '../processor.ts';

const OWNER = `${hostname()}:${process.pid}`;

export class Claim {
  readonly fences: Fence[];
  private readonly keyspace: Keyspace;
  private readonly token = randomUUID();
  private readonly guard: Guard;
  private readonly ended = new AbortController();
  private taken = false;

  constructor(
    private readonly store: Store,
    private readonly processor: Processor,
    shards: number[],
    onOutage: (error: Unavailable) => void,
  ) {
    const { token } = this;
    const keyspace = (this.keyspace = store.keyspace(processor.name));
    const { signal } = this.ended;
    this.fences = shards.map((n) => new Fence(n, { store, keyspace, token, signal, onOutage }));
    this.guard = { key: CONTROL, expect: this.each('token', () => token) };
  }

  /** Takes the shards, and finishes what their former owners left. Returns the control hash then. */
  async take(topics: Topic[]): Promise<Control> {
    const { store, keyspace, processor } = this;
    const layout = layoutOf(processor, topics);
    const stale = (control: Control): boolean =>
      control.get('clearing') !== null || isOutdated(processor, control);

    while (!this.taken) {
      await clear(store, processor.name, layout, stale);
      const control = await Control.read(keyspace);
      checkLayout(processor, control, topics);
      const now = await store.now();
      const writes = setControl({
        layout,
        ...this.guard.expect,
        ...this.each('seq', () => '0'),
        ...this.each('pulse', () => pulse(now)),
      });
      const expect = { layout: control.get('layout'), clearing: null };
      this.taken = await keyspace.commit(writes, { key: CONTROL, expect });
    }
    await Promise.all(this.fences.map((fence) => fence.recover()));
    return Control.read(keyspace);
  }

  /** Shows that the owner is alive, and throws `Fenced` if the store has moved on, or back. */
  async beat(pace: (shard: number) => Pace | undefined): Promise<void> {
    if (!this.taken) return;
    const acknowledged = this.fences.map(({ seq }) => seq);
    const [at, stored] = await Promise.all([
      this.store.now(),
      this.keyspace.fields(CONTROL, Object.keys(this.each('seq', () => null))),
    ]);
    const pulses = this.each('pulse', (shard) => pulse(at, pace(shard)));
    const current = acknowledged.every((seq, i) => Number(stored[i]) >= seq);
    if (current && (await this.keyspace.commit(setControl(pulses), this.guard))) return;
    const tokens = await this.keyspace.fields(CONTROL, Object.keys(this.guard.expect));
    const taken = tokens.some((token) => token !== null && token !== this.token);
    throw new Fenced(taken ? 'another worker has taken over' : 'its keys were removed or restored');
  }

  /** From now on a commit gives up rather than wait for the store. */
  giveUpWaiting(): void {
    this.ended.abort();
  }

  async release(): Promise<void> {
    this.giveUpWaiting();
    const fields = { ...this.each('token', () => null), ...this.each('pulse', () => null) };
    await this.keyspace.commit(setControl(fields), this.guard);
  }

  private each<T>(sort: string, value: (shard: number) => T): Record<string, T> {
    return Object.fromEntries(this.fences.map(({ shard }) => [`${sort}:${shard}`, value(shard)]));
  }
}

function pulse(at: number, pace: Pace = { rate: 0, quiet: 0 }): string {
  return JSON.stringify({ owner: OWNER, at, ...pace } satisfies Pulse);
}
