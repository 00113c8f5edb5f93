/** Bounds on one record of JSON, XML or tagged text. Past them it is rejected, and never held whole. */
import { MAX_NESTING, MAX_VALUES } from '../../../core/limits.ts';

/** In characters. An OpenAlex work with 5,000 authors takes about a third of this. */
export const MAX_RECORD_LENGTH = 16 * 1024 * 1024;
/** XML's elements and attributes, or tagged lines. Each takes several times the room of a value. */
export const MAX_PARTS = 250_000;

/** A reject keeps this much of its row, so that it always fits in a record of the log. */
export const MAX_REJECT_LENGTH = 64 * 1024;

export const TOO_LONG = `the record is longer than ${MAX_RECORD_LENGTH} characters`;
export const TOO_DEEP = `the record is nested more than ${MAX_NESTING} deep`;
export const TOO_MANY_VALUES = `the record holds more than ${MAX_VALUES} values`;
export const TOO_MANY_PARTS = `the record has more than ${MAX_PARTS} parts`;
export const BROKEN_OFF = 'the file breaks off in the middle of this record';
