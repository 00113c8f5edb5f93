/**
 * Field readers. Each takes a value from Avro, JSON or a table's cell, and returns its one normal
 * form or throws `BadEvent`. A normal form reads as itself, so an event can be read any number of
 * times on its way from a file to a view.
 */
import { BadEvent } from '../errors.ts';

export interface Field<T> {
  (value: unknown, name: string): T;
  isList?: boolean;
}

/** The longest id or keyword, in UTF-16 code units. They become parts of keys. */
export const MAX_ID_LENGTH = 1000;
export const MAX_LIST_LENGTH = 100_000;

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

export function badValue(name: string, value: unknown, problem: string): BadEvent {
  const shown = show(value);
  return new BadEvent(`${name} ${shown.length > 60 ? `${shown.slice(0, 59)}…` : shown} ${problem}`);
}

/** JSON cannot show all values: not one nested past the stack, nor one that holds itself. */
function show(value: unknown): string {
  if (typeof value === 'number' || typeof value === 'bigint') return String(value);
  try {
    return JSON.stringify(value) ?? '';
  } catch {
    return Array.isArray(value) ? '[…]' : '{…}';
  }
}

function missing(name: string, value: unknown): BadEvent {
  return new BadEvent(`${name} is ${value == null ? 'missing' : 'empty'}`);
}

/** Trimmed text that is not empty. A number stands for its digits. */
export const text: Field<string> = (value, name) => {
  if (typeof value === 'string') {
    const trimmed = value.trim();
    if (trimmed === '') throw missing(name, value);
    return trimmed.toWellFormed();
  }
  if (value == null) throw missing(name, value);
  if (typeof value !== 'number') throw badValue(name, value, 'is not text');
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    throw badValue(name, value, 'is too large for a JSON number to keep its digits; quote it');
  }
  return String(value);
};

export const id: Field<string> = (value, name) => {
  const result = text(value, name);
  if (result.length > MAX_ID_LENGTH) {
    throw badValue(name, result, `is longer than ${MAX_ID_LENGTH} characters`);
  }
  return result;
};

/** A name or title: text with its white space collapsed. A lone space is left be, which is quicker. */
export const label: Field<string> = (value, name) =>
  text(value, name).replace(/\s{2,}|[^\S ]/g, ' ');

export const keyword: Field<string> = (value, name) =>
  id(text(value, name).toLowerCase().normalize('NFC'), name);

export const number: Field<number> = (value, name) => {
  if (isBlank(value)) throw missing(name, value);
  const result = typeof value === 'string' && DECIMAL.test(value.trim()) ? Number(value) : value;
  if (typeof result !== 'number' || !Number.isFinite(result)) {
    throw badValue(name, value, 'is not a number');
  }
  return result;
};

export function integer(min: number, max: number): Field<number> {
  return (value, name) => {
    const result = number(value, name);
    if (!Number.isInteger(result)) throw badValue(name, value, 'is not a whole number');
    if (result < min || result > max) throw badValue(name, value, `is outside ${min} to ${max}`);
    return result;
  };
}

export const count: Field<number> = integer(0, 2 ** 52);

export function oneOf<const Word extends string>(...words: Word[]): Field<Word> {
  return (value, name) => {
    const word =
      words.find((candidate) => candidate === value) ??
      words.find((candidate) => candidate.toLowerCase() === text(value, name).toLowerCase());
    if (word === undefined) throw badValue(name, value, `is not one of ${words.join(', ')}`);
    return word;
  };
}

/** False unless it says true. */
export const flag: Field<boolean> = (value, name) => {
  if (typeof value === 'boolean') return value;
  if (isBlank(value)) return false;
  const word = typeof value === 'string' ? value.trim().toLowerCase() : value;
  if (word === 'true' || word === 'false') return word === 'true';
  throw badValue(name, value, 'is neither true nor false');
};

export function optional<T>(field: Field<T>): Field<T | null> {
  return (value, name) => (isBlank(value) ? null : field(value, name));
}

/** A list without blanks or repeats, in the order given. */
export function listOf<T>(field: Field<T>, identity: (item: T) => unknown = (x) => x): Field<T[]> {
  const read: Field<T[]> = (value, name) => {
    if (value == null) return [];
    if (!Array.isArray(value)) throw badValue(name, value, 'is not a list');
    if (value.length > MAX_LIST_LENGTH) {
      throw new BadEvent(`${name} has more than ${MAX_LIST_LENGTH} items`);
    }
    const items = new Map<unknown, T>();
    for (const raw of value) {
      if (isBlank(raw)) continue;
      const item = field(raw, name);
      if (!items.has(identity(item))) items.set(identity(item), item);
    }
    return [...items.values()];
  };
  return Object.assign(read, { isList: true });
}

function isBlank(value: unknown): boolean {
  return value == null || (typeof value === 'string' && value.trim() === '');
}
