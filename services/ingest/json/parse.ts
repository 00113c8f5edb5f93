/**
 * JSON as databases export it. MongoDB's wrappers give way to the values in them, and a whole number
 * too long for a double becomes text, so that an id keeps its digits.
 */
import { BadEvent, messageOf } from '../../../core/errors.ts';

export type JsonObject = Record<string, unknown>;

const CALL = String.raw`(?:Number(?:Int|Long|Decimal)|ObjectId|ISODate)\(`;
const MAY_NEED_REWRITING = new RegExp(String.raw`[:,[]\s*(?:-?\d{16}|NaN|${CALL})`);
/** It ends at a quote after an even run of backslashes. A loop over escapes would use up the stack. */
const STRING = String.raw`"[^"\\]*[^]*?(?:(?<!\\)(?:\\\\)*"|$)`;
/** Strings are matched so that nothing inside them is. */
const REWRITTEN = new RegExp(String.raw`${STRING}|${CALL}([^()]{1,100})\)|NaN|-?\d[\d.eE+-]*`, 'g');
const LONG_INTEGER = /^-?\d{16,}$/;
const WRAPPER = /^\$(?:oid|date|number(?:Int|Long|Double|Decimal))$/;

/**
 * `text` is one object, within the limit on nesting. Throws `BadEvent`. NaN is how a data frame says
 * "no value", but an event must not be read so, since a null rating withdraws one.
 */
export function parseRecord(text: string, nanIsNull = false): JsonObject {
  const json = MAY_NEED_REWRITING.test(text) ? text.replace(REWRITTEN, rewrite) : text;
  let record: JsonObject;
  try {
    record = JSON.parse(json) as JsonObject;
  } catch (error) {
    throw new BadEvent(`the record is not JSON: ${messageOf(error).replace(/\s+/g, ' ')}`);
  }
  if (json.includes('"$')) unwrapWithin(record, nanIsNull);
  return record;
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function rewrite(token: string, argument: string | undefined): string {
  if (token === 'NaN') return '{"$numberDouble":"NaN"}';
  const value = argument?.trim() ?? token;
  return LONG_INTEGER.test(value) && !Number.isSafeInteger(Number(value)) ? `"${value}"` : value;
}

function unwrapWithin(parent: JsonObject, nanIsNull: boolean): void {
  for (const [key, value] of Object.entries(parent)) {
    if (typeof value !== 'object' || value === null) continue;
    const child = value as JsonObject;
    unwrapWithin(child, nanIsNull);
    const [name, other] = Object.keys(child);
    if (name === undefined || other !== undefined || !WRAPPER.test(name)) continue;
    if (child[name] !== 'NaN') parent[key] = name === '$date' ? dateOf(child[name]) : child[name];
    else if (nanIsNull) parent[key] = null;
  }
}

/** Dates before 1970 are exported as milliseconds, and later ones as text. */
function dateOf(value: unknown): unknown {
  const date = new Date(typeof value === 'object' ? NaN : Number(value));
  return Number.isNaN(date.getTime()) ? value : date.toISOString().replace('.000Z', 'Z');
}
