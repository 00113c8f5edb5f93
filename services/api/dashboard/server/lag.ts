/**
 * Lag is sampled on every page. The server keeps no history, so this is the charts' only one, and
 * the samples also tell whether the server is there.
 */
import type { Lag } from '../../../../core/runtime/tasks/lag.ts';
import { Cell } from '../ui/cell.ts';
import { poll } from './poll.ts';
import { locked } from './request.ts';

export const KEPT_SECONDS = 1800;

export interface Sample {
  /** In seconds. */
  time: number;
  lags: Lag[];
}

export const samples = new Cell<readonly Sample[]>([]);
export const lagTrouble = new Cell<string | undefined>(undefined);

export function followLag(): void {
  const read = (response: Response) => response.json() as Promise<Lag[]>;
  poll('v1/lag', 1000, read, ({ result: lags, error }) => {
    lagTrouble.set(locked.value ? undefined : error);
    if (!lags) return;
    const time = Date.now() / 1000;
    const kept = samples.value.filter((sample) => sample.time > time - KEPT_SECONDS);
    samples.set([...kept, { time, lags }]);
  });
}
