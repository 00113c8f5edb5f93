import type { Kind, Vet } from '../../core/events/kind.ts';
import type { RejectedRow } from '../../schemas/rejects.ts';

export type DateOrder = 'dmy' | 'mdy';

/** What the caller knows about the input and its content may not show. */
export interface ReadOptions {
  kind?: Kind | undefined;
  /** Those that a file may name for itself. The shipped ones, unless given. */
  kinds?: readonly Kind[] | undefined;
  /** Names for a table's columns, in place of any header. Columns with other names are ignored. */
  columns?: readonly string[] | undefined;
  /** A WHATWG encoding label. A byte-order mark overrules it. */
  encoding?: string | undefined;
  /** How to read 03/04/2020. */
  dateOrder?: DateOrder | undefined;
}

export interface IngestOptions extends ReadOptions {
  /** Keep reading as the files grow, until `signal` aborts. */
  follow?: boolean | undefined;
  /** Events a second, over all files. */
  rate?: number | undefined;
  /** The row of an event that it refuses is a reject. */
  vet?: Vet | undefined;
  /** What `-` reads. The process's standard input, unless given. */
  stdin?: NodeJS.ReadableStream | undefined;
  /** Stops the reading. What was published is still flushed and reported. */
  signal?: AbortSignal | undefined;
  /** A file's format and kind are known, and its rows are about to be read. */
  onDetected?: (file: FileReport) => void;
  /** A file was read to its end, skipped or given up. */
  onFinished?: (file: FileReport) => void;
  onProgress?: (progress: Progress) => void;
  onReject?: (reject: RejectedRow) => void;
  /** The file is being read in a way that its author may not have meant. */
  onWarning?: (source: string, warning: string) => void;
}

export interface Counts {
  published: number;
  rejected: number;
  /** Rows that are neither events nor mistakes, such as a title above the header. */
  skipped: number;
}

export interface Progress extends Counts {
  /** Of a gzip file as stored, and of an archive's files as unpacked. */
  bytes: number;
  /** Null when an input has no known end. */
  totalBytes: number | null;
}

export interface FileReport extends Counts {
  path: string;
  /** A skipped file holds no events. A failed one keeps the rows that it gave before it failed. */
  status: 'read' | 'skipped' | 'failed';
  /** Why it was skipped or failed. */
  reason: string | null;
  format: string | null;
  kinds: string[];
  /** For a table, the field that each column fills; `-` where it is ignored. */
  columns: readonly string[] | null;
}

export interface IngestReport extends Counts {
  files: FileReport[];
}
