/** What a file format must provide. Readers are synchronous, and know neither files nor the log. */
import { basename } from 'node:path';
import { BadEvent, Failure } from '../../../core/errors.ts';
import type { EncodedEvents } from '../../../core/events/encoded-events.ts';
import type { Kind } from '../../../core/events/kind.ts';
import type { RejectedRow } from '../../../schemas/rejects.ts';
import type { Source } from '../input/source.ts';
import type { Joins } from '../joins/join.ts';
import type { ReadOptions } from '../options.ts';

/**
 * Judges the start of a text. Returns undefined if it is in some other format, and throws
 * `Unrecognised` if it is in this one but holds no events that the format knows.
 */
export type Format = (sample: string, context: Context) => Reader | undefined;

export interface Context {
  source: Source;
  options: ReadOptions;
  /** The reader of the file that this one replaced under `--follow`. */
  previous: Reader | undefined;
  /** Shared by all the files of a run. */
  joins: Joins;
  /** Whether an outcome may be `encoded`: not if each event must be looked at or paced. */
  mayEncode?: boolean;
  warn: (warning: string) => void;
}

export interface Reader {
  /** The format in words, such as "comma-separated text with a header". */
  readonly format: string;
  /** The kinds of its outcomes, as far as they are known beforehand. */
  readonly kinds: readonly Kind[];
  readonly columns?: readonly string[];
  /** What to put before one of its rows for the two to be read as a file of their own. */
  readonly heading?: string | undefined;
  /** Takes the text from its start, in chunks that may end anywhere. */
  read(text: string): Outcome[];
  /** `cut` says that the text broke off, so that its last row may be incomplete. */
  end(cut: boolean): Outcome[];
  /** After `end`: the text itself shows that more should have followed. */
  isCutShort?(): boolean;
}

/** What became of a row: an event, a reject with its problem, or with neither a skipped row. */
export interface Outcome {
  kind: Kind;
  line: number;
  text: string;
  event: object | undefined;
  problem: string | undefined;
  /** In place of `event`, those of many rows. */
  encoded?: EncodedEvents;
  /** For a row that was rejected before, what a new reject is to keep of the old. */
  origin?: Partial<RejectedRow>;
}

export class Unrecognised extends Failure {
  /** The cause without the advice, for a file that nobody asked for by name. */
  readonly finding: string;

  constructor(finding: string, advice: string) {
    super(`${finding}; ${advice}`);
    this.finding = finding;
  }
}

/** The sample ends before its first record does, so a longer one may yet be recognised. */
export class Undecided extends Unrecognised {}

/** The sample is whole and has no records, as the last page of an API has none. That is no fault. */
export class Empty extends Undecided {}

/** The outcome of `read`, which returns an event, returns undefined to skip, or throws `BadEvent`. */
export function attempt<Row>(
  kind: Kind,
  line: number,
  text: string,
  read: (row: Row) => object | undefined,
  row: Row,
): Outcome {
  try {
    return { kind, line, text, event: read(row), problem: undefined };
  } catch (error) {
    if (!(error instanceof BadEvent)) throw error;
    return rejected(kind, line, text, error.message);
  }
}

export function rejected(kind: Kind, line: number, text: string, problem: string): Outcome {
  return { kind, line, text, event: undefined, problem };
}

export function skipped(kind: Kind, line: number, text: string): Outcome {
  return { kind, line, text, event: undefined, problem: undefined };
}

/** Cuts text into records, and calls back with each. */
interface Cutter {
  push(text: string): void;
  end(cut: boolean): void;
  readonly cutShort?: boolean;
}

/** The working half of a reader, given a cutter whose callback adds to `outcomes`. */
export function draining(
  cutter: Cutter,
  outcomes: Outcome[],
): Pick<Reader, 'read' | 'end' | 'isCutShort'> {
  return {
    read(text) {
      cutter.push(text);
      return outcomes.splice(0);
    },
    end(cut) {
      cutter.end(cut);
      return outcomes.splice(0);
    },
    isCutShort: () => cutter.cutShort === true,
  };
}

export function fileNameOf(source: Source): string {
  return (source.label ?? basename(source.name)).toLowerCase();
}

/** For a format that fixes its kinds: throws `Unrecognised` if `--as` asks for another. */
export function assertWanted(kinds: readonly Kind[], content: string, { options }: Context): void {
  if (options.kind && !kinds.includes(options.kind)) {
    throw new Unrecognised(`it holds ${content}, not ${options.kind.name}`, 'leave out --as');
  }
}
