/**
 * The file that `rejects --export` writes, once someone has mended it. A row goes back to the other
 * formats, as a tiny file of its heading and itself under its own file's name. A topic's record is
 * read as JSON. No entry vanishes: one that gives no event is rejected again, under its first place.
 */
import { BadEvent, Failure } from '../../../core/errors.ts';
import * as field from '../../../core/events/fields.ts';
import type { Kind } from '../../../core/events/kind.ts';
import { isUnmended, type ExportedReject } from '../../../schemas/exported-reject.ts';
import { kinds as shipped } from '../../../schemas/kinds.ts';
import { rejects } from '../../../schemas/rejects.ts';
import { Joins } from '../joins/join.ts';
import { isObject, parseRecord } from '../json/parse.ts';
import { JsonRecords } from '../json/records.ts';
import {
  draining,
  rejected,
  skipped,
  Unrecognised,
  type Context,
  type Format,
  type Outcome,
} from './format.ts';
import { DECORATION } from './json.ts';
import { MAX_REJECT_LENGTH } from '../text/limits.ts';

const MARKS = ['text', 'heading', 'source'].map((name) => new RegExp(`"${name}"\\s*:`));
/** Stands for the kind of an entry that names none. */
const NO_KIND = { name: rejects.name } as Kind;

/** A row that was rejected for one of these may pass as it is, under other options. */
const UP_TO_OPTIONS = /--date-order|outside the rating scale/;

const place = field.optional(field.integer(0, 2 ** 31 - 1));
const time = field.optional(field.integer(-(2 ** 52), 2 ** 52));

export function mendedRejects(formats: readonly Format[]): Format {
  return (sample, context) => {
    if (!isExport(sample)) return undefined;
    const outcomes: Outcome[] = [];
    const records = new JsonRecords((text, line, problem) => {
      if (DECORATION.test(text)) return void outcomes.push(skipped(NO_KIND, line, text));
      try {
        if (problem !== undefined) throw new BadEvent(problem);
        for (const each of outcomesOf(entryIn(text), line, formats, context)) outcomes.push(each);
      } catch (error) {
        if (!(error instanceof BadEvent)) throw error;
        outcomes.push(rejected(NO_KIND, line, text, error.message));
      }
    });
    return {
      format: 'exported rejects',
      kinds: [],
      ...draining(records, outcomes),
    };
  };
}

/** By its first entry, whose fields a tool may have put in any order. */
function isExport(sample: string): boolean {
  const isMarked = (text: string): boolean => MARKS.every((mark) => mark.test(text));
  if (!isMarked(sample)) return false;
  let first: string | undefined;
  new JsonRecords((text) => DECORATION.test(text) || (first ??= text)).push(sample);
  return isMarked(first ?? '');
}

/** `text` may have been replaced by the object that it held, which spares escaping its quotes. */
function entryIn(json: string): ExportedReject {
  const raw = parseRecord(json);
  const verbatim = (value: unknown) => (typeof value === 'string' ? value : undefined);
  const text = isObject(raw.text) ? JSON.stringify(raw.text) : verbatim(raw.text);
  if (text === undefined) throw new BadEvent('the entry has no text');
  return {
    text,
    reason: verbatim(raw.reason) ?? '',
    source: field.id(raw.source, 'source'),
    kind: field.optional(field.id)(raw.kind, 'kind'),
    line: field.optional(field.count)(raw.line, 'line'),
    partition: place(raw.partition, 'partition'),
    offset: field.optional(field.count)(raw.offset, 'offset'),
    time: time(raw.time, 'time'),
    heading: verbatim(raw.heading)?.slice(0, MAX_REJECT_LENGTH) ?? null,
    base64: verbatim(raw.base64),
    digest: verbatim(raw.digest),
  };
}

function outcomesOf(
  entry: ExportedReject,
  line: number,
  formats: readonly Format[],
  context: Context,
): Outcome[] {
  const { text, base64, source, partition, offset, heading, time } = entry;
  const first = { source, line: entry.line, kind: entry.kind, partition, offset, heading, time };
  const kind = (context.options.kinds ?? shipped).find(({ name }) => name === entry.kind);
  const again = (problem: string, kept = {}): Outcome[] => [
    { ...rejected(kind ?? NO_KIND, line, text, problem), origin: { ...first, ...kept } },
  ];
  if (isUnmended(entry) && !UP_TO_OPTIONS.test(entry.reason)) {
    return again(entry.reason, base64 && { bytes: Buffer.from(base64, 'base64') });
  }
  if (!kind) return again(`the entry's kind ${JSON.stringify(entry.kind)} is not known`);

  let outcomes: Outcome[];
  try {
    outcomes =
      offset === null
        ? readRow(entry, kind, formats, context)
        : [{ kind, line, text, event: kind.read(parseRecord(text)), problem: undefined }];
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return again(error instanceof Unrecognised ? error.finding : error.message);
  }
  if (outcomes.length === 0) return again('the text holds no event');
  return outcomes.map((outcome) => ({ ...outcome, line, origin: first }));
}

function readRow(
  { source, heading, text }: ExportedReject,
  kind: Kind,
  formats: readonly Format[],
  context: Context,
): Outcome[] {
  const start = heading === null ? '' : `${heading}\n`;
  const file = `${start}${text}\n`;
  const alone: Context = {
    ...context,
    source: { ...context.source, name: source, inFolder: false },
    options: { kind, dateOrder: context.options.dateOrder },
    previous: undefined,
    joins: new NoJoins(true),
    mayEncode: false,
  };
  for (const format of formats) {
    const reader = format(file, alone);
    if (!reader) continue;
    const outcomes = [...reader.read(file), ...reader.end(false)];
    return outcomes.filter(({ event, problem }) => event ?? problem);
  }
  return [];
}

class NoJoins extends Joins {
  override of(): never {
    throw new BadEvent('its table is joined with others; mend the file, and ingest them all again');
  }
}
