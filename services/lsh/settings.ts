/** The `lsh` section of the config file: `{"talks": {"bands": 32, "rows": 4}}`. */
import { UsageError } from '../../core/errors.ts';
import { collectionNames, collections, type CollectionName } from './collections.ts';
import type { Banding } from './signature.ts';

export type Bandings = Record<CollectionName, Banding>;

const RANGES = new Map([
  ['bands', [1, 256]],
  ['rows', [1, 256]],
  ['seed', [0, 2 ** 32 - 1]],
] as const);

/** Checked by hand: every command that writes loads this, and none of them needs zod otherwise. */
export function bandingsFrom(section: Record<string, unknown>): Bandings {
  const defaults = collectionNames.map((name) => [name, { ...collections[name].banding }]);
  const bandings = Object.fromEntries(defaults) as Bandings;

  for (const [name, given] of Object.entries(section) as [CollectionName, unknown][]) {
    if (!collectionNames.includes(name)) {
      refuse(name, `is no collection; there are ${collectionNames.join(', ')}`);
    }
    if (typeof given !== 'object' || given === null) refuse(name, 'must be like {"bands": 32}');
    for (const [setting, value] of Object.entries(given) as [keyof Banding, number][]) {
      const path = `${name}.${setting}`;
      const [min, max] = RANGES.get(setting) ?? refuse(path, 'is none of bands, rows and seed');
      if (!Number.isInteger(value) || value < min || value > max) {
        refuse(path, `must be a whole number from ${min} to ${max}`);
      }
      bandings[name][setting] = value;
    }
  }
  return bandings;
}

function refuse(path: string, problem: string): never {
  throw new UsageError(`in the config file, processors.lsh.${path} ${problem}`);
}
