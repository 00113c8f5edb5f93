/** What `ingest` asks of a part of a source, whether it is text, a sheet or an Avro file. */
import type { Context, Outcome, Reader } from './formats/format.ts';
import type { Source } from './input/source.ts';
import type { Zip } from './zip/zip.ts';

export interface Reading {
  /** Undefined for an empty source. Throws `Unrecognised` or `Unreadable`. */
  detect(): Promise<Reader | undefined>;
  /** If the source breaks off, gives all that came before the break, then throws `Unreadable`. */
  outcomes(reader: Reader): AsyncIterable<Outcome[]>;
  close(): Promise<void>;
}

export interface Surroundings extends Omit<Context, 'source'> {
  signal: AbortSignal;
  onBytes: (count: number) => void;
}

/** A source, and the way to read it. */
export interface Part {
  source: Source;
  /** It is all of a source that is no archive, and so may grow. */
  whole?: boolean;
  open(this: void, source: Source, surroundings: Surroundings): Reading;
}

export interface Unpacking {
  signal: AbortSignal;
  /** The archive that the source is in. */
  within?: Zip;
  /** These are read in place of that. */
  onUnpacked(archive: Source, contents: readonly Source[]): void;
  /** For a file found inside another. */
  partsOf: Unpack;
}

/** Each part must be read before the next is asked for. May throw `Unreadable` or `Unrecognised`. */
export type Unpack = (source: Source, unpacking: Unpacking) => AsyncIterable<Part> | Iterable<Part>;

export function refused(source: Source, error: Error): Part {
  const reading = { detect: () => Promise.reject(error), async *outcomes() {}, async close() {} };
  return { source, open: () => reading };
}
