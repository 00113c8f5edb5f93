import type { RedisServer } from '../test/stack/redis.ts';

export interface Bench {
  brokers: string[];
  /** Empty when a benchmark starts. */
  redis: RedisServer;
  /** For generated files. */
  folder: string;
  /** Asks for a tenth of the data. */
  short: boolean;
}

export interface Figure {
  measure: string;
  tailrace: string;
  peer?: string;
  ratio?: string;
  target?: string;
  met?: boolean;
}

/** Throws if the answers differ from a peer's, since a fast wrong answer is no figure. */
export type Benchmark = (bench: Bench) => Promise<Figure[]>;

export function whole(value: number): string {
  return Math.round(value).toLocaleString('en');
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

/** Compares two rates, of which more is better. */
export function rates(measure: string, ours: number, theirs: number, atLeast: number): Figure {
  return {
    measure,
    tailrace: whole(ours),
    peer: whole(theirs),
    ratio: `${(ours / theirs).toFixed(1)}×`,
    target: `${atLeast}× or more`,
    met: ours / theirs >= atLeast,
  };
}

export async function redisBytes(redis: RedisServer): Promise<number> {
  return Number(/^used_memory:(\d+)/m.exec(await redis.cli('INFO', 'memory'))![1]);
}
