/**
 * The Lua scripts. They are sent whole each time, without their comments: hashing a few kilobytes
 * costs Redis microseconds, and no restart, failover or transaction can then meet NOSCRIPT.
 */
import { readFileSync } from 'node:fs';

function load(name: string): string {
  return readFileSync(new URL(`${name}.lua`, import.meta.url), 'utf8').replace(/^--.*$/gm, '');
}

export const COMMIT: string = load('commit');
export const TOP: string = load('top');
export const POSITION: string = load('position');
export const INTERSECT: string = load('intersect');

/** For commits that remove keys, which is how a full Redis gets room again. */
export const REPAIR: string = COMMIT.replace('#!lua', '#!lua flags=allow-oom');
