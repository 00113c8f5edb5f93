import { randomUUID } from 'node:crypto';
import type { Guard, Keyspace, Store, Write } from '../../store/store.ts';
import { untilTick } from '../../tick.ts';
import { BEAT_MS, CONTROL, LIFE_MS, setControl } from './control.ts';

/**
 * A right that lapses unless renewed, so that a dead holder blocks no one for long. The control
 * field `NAME` holds the holder's token, and `NAME-until` the time by the store's clock.
 */
export class Lease {
  /** Holds for as long as no one else has taken or ended the lease. */
  readonly guard: Guard;
  private readonly token = randomUUID();
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly store: Store,
    private readonly keyspace: Keyspace,
    private readonly name: 'lease' | 'hold' | 'clearing',
  ) {
    this.guard = { key: CONTROL, expect: { [name]: this.token } };
  }

  /** Takes the lease unless it has a live holder, and then renews it until it is lost or released. */
  async take(onLost?: () => void): Promise<boolean> {
    const { name } = this;
    const [[holder, until], now] = await Promise.all([
      this.keyspace.fields(CONTROL, [name, `${name}-until`]),
      this.store.now(),
    ]);
    if (holder !== this.token && Number(until) > now) return false;
    const expect = { [name]: holder ?? null, [`${name}-until`]: until ?? null };
    if (!(await this.keyspace.commit(this.term(now), { key: CONTROL, expect }))) return false;

    this.renewOnTicks(onLost);
    return true;
  }

  /** Ends the lease. False if it had been lost. */
  release(): Promise<boolean> {
    this.abandon();
    const ended = setControl({ [this.name]: null, [`${this.name}-until`]: null });
    return this.keyspace.commit(ended, this.guard);
  }

  /** Stops renewing, and leaves the lease to lapse. */
  abandon(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private renewOnTicks(onLost?: () => void): void {
    this.timer = setTimeout(() => {
      this.renewOnTicks(onLost);
      // A renewal that cannot reach the store is simply missed.
      this.renew(onLost).catch(() => {});
    }, untilTick(BEAT_MS)).unref();
  }

  private async renew(onLost?: () => void): Promise<void> {
    const held = await this.keyspace.commit(this.term(await this.store.now()), this.guard);
    if (held || !this.timer) return;
    this.abandon();
    onLost?.();
  }

  private term(now: number): Write[] {
    return setControl({ [this.name]: this.token, [`${this.name}-until`]: String(now + LIFE_MS) });
  }
}
