/**
 * Cuts a flush into commits of the size that suits the store. A unit of weight is one field or
 * member, about a microsecond or two of Redis's time.
 */
import type { Write } from '../../store/store.ts';

/** A step up to this weight is never cut, so readers see all of it or none. */
export const WHOLE_STEP_WEIGHT = 8000;
const KEY_WEIGHT = 2;
const BYTES_PER_UNIT = 512;

export function weightOf(writes: readonly Write[]): number {
  let weight = 0;
  for (const write of writes) {
    weight += KEY_WEIGHT;
    if ('names' in write) for (let i = 0; i < write.names.length; i++) weight += entry(write, i);
  }
  return weight;
}

/** Joins steps that fit in one commit together, and cuts those that are very large. */
export function intoCommits(steps: readonly Write[][], size: number): Write[][] {
  const commits: Write[][] = [[]];
  let room = size;
  const place = (writes: Write[], weight: number): void => {
    if (weight > room && room < size) {
      commits.push([]);
      room = size;
    }
    commits.at(-1)!.push(...writes);
    room -= weight;
  };
  for (const step of steps) {
    const weight = weightOf(step);
    if (weight <= WHOLE_STEP_WEIGHT) place(step, weight);
    else {
      for (const write of step) {
        for (const piece of cut(write, size)) place([piece], weightOf([piece]));
      }
    }
  }
  return commits;
}

function entry(write: Write, index: number): number {
  return write.op === 'setFields' ? 1 + write.values[index]!.length / BYTES_PER_UNIT : 1;
}

function cut(write: Write, size: number): Write[] {
  if (!('names' in write) || weightOf([write]) <= size) return [write];
  const pieces: Write[] = [];
  for (let start = 0, end = 0; start < write.names.length; start = end) {
    let weight = KEY_WEIGHT;
    do weight += entry(write, end++);
    while (end < write.names.length && weight + entry(write, end) <= size);
    const names = write.names.slice(start, end);
    const values = 'values' in write && { values: write.values.slice(start, end) };
    pieces.push({ ...write, names, ...values } as Write);
  }
  return pieces;
}
