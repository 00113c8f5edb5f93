import { randomInt } from 'node:crypto';

/** Not known outside the process, so that no one can choose ids that collide. */
export const SEED = randomInt(2 ** 30);

export function hashPair(first: number, second: number): number {
  const mixed = Math.imul(Math.imul(first ^ SEED, 0x9e3779b1) ^ second, 0x85ebca6b);
  const again = Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
  return again ^ (again >>> 16);
}
