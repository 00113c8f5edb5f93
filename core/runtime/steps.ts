/** Keeps commits short, since the store serves no reader while it applies one. */
import type { Write } from '../store/store.ts';

/** The most that one commit weighs. A unit is one field or member, about a microsecond or two. */
export const MAX_COMMIT_WEIGHT = 8000;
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

/** Joins steps that fit in one commit together, and cuts those that do not fit at all. */
export function intoCommits(steps: readonly Write[][]): Write[][] {
  const commits: Write[][] = [[]];
  let room = MAX_COMMIT_WEIGHT;
  const place = (writes: Write[], weight: number): void => {
    if (weight > room && room < MAX_COMMIT_WEIGHT) {
      commits.push([]);
      room = MAX_COMMIT_WEIGHT;
    }
    commits.at(-1)!.push(...writes);
    room -= weight;
  };
  for (const step of steps) {
    const weight = weightOf(step);
    if (weight <= MAX_COMMIT_WEIGHT) place(step, weight);
    else for (const piece of step.flatMap(cut)) place([piece], weightOf([piece]));
  }
  return commits;
}

function entry(write: Write, index: number): number {
  return write.op === 'setFields' ? 1 + write.values[index]!.length / BYTES_PER_UNIT : 1;
}

function cut(write: Write): Write[] {
  if (!('names' in write)) return [write];
  const pieces: Write[] = [];
  for (let start = 0, end = 0; start < write.names.length; start = end) {
    let weight = KEY_WEIGHT;
    do weight += entry(write, end++);
    while (end < write.names.length && weight + entry(write, end) <= MAX_COMMIT_WEIGHT);
    const names = write.names.slice(start, end);
    const values = 'values' in write && { values: write.values.slice(start, end) };
    pieces.push({ ...write, names, ...values } as Write);
  }
  return pieces;
}
