/**
 * A text, read once. Detection needs the start of the text and a pipe cannot be rewound, so the
 * sample that the formats are shown is kept, and becomes the reader's first chunk.
 */
import { formats } from '../formats/all.ts';
import { Undecided, Unrecognised, type Reader } from '../formats/format.ts';
import { decompress } from '../input/decompress.ts';
import { bytesOf, Unreadable, type Source } from '../input/source.ts';
import type { Reading, Surroundings } from '../reading.ts';
import { decode } from './decode.ts';
import { MAX_RECORD_LENGTH } from './limits.ts';

const SAMPLE_LENGTH = 256 * 1024;
/** A live source that is still unrecognised after this many lines will stay so. */
const LIVE_SAMPLE_LINES = 20;

export function openText(source: Source, surroundings: Surroundings): Reading {
  const { signal, onBytes, options, warn } = surroundings;
  const text = decode(decompress(bytesOf(source, signal, onBytes)), options.encoding, warn);
  let sample = '';
  let breakage: Unreadable | undefined;

  async function next(): Promise<string | undefined> {
    try {
      const { done, value } = await text.next();
      return done ? undefined : value;
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      breakage = error;
      return undefined;
    }
  }

  function recognise(start: string): Reader {
    for (const format of formats) {
      const reader = format(start, { ...surroundings, source });
      if (reader) return reader;
    }
    throw new Unrecognised(
      'it is not text',
      'ingest reads delimited text, JSON, dblp XML, Avro, .xlsx and .zip',
    );
  }

  return {
    async detect() {
      let wanted = SAMPLE_LENGTH;
      for (let chunk = await next(); chunk !== undefined; chunk = await next()) {
        sample += chunk;
        if (wanted > SAMPLE_LENGTH && sample.length < wanted) continue;
        const lines = sample.slice(0, sample.lastIndexOf('\n') + 1);
        if (sample.length >= wanted) {
          try {
            return recognise(wanted > SAMPLE_LENGTH ? sample : lines || sample);
          } catch (error) {
            if (!(error instanceof Undecided) || wanted > MAX_RECORD_LENGTH) throw error;
            wanted *= 2;
            continue;
          }
        }
        if (source.modified !== null || lines.trim() === '') continue;
        // A live source may be slow to say more, so its first lines are tried as they come.
        try {
          return recognise(lines);
        } catch (error) {
          const early = error instanceof Undecided || lines.split('\n').length <= LIVE_SAMPLE_LINES;
          if (!(error instanceof Unrecognised && early)) throw error;
        }
      }
      try {
        if (sample.trim() !== '') return recognise(sample);
      } catch (error) {
        throw breakage ?? error;
      }
      if (breakage) throw breakage;
      return undefined;
    },

    async *outcomes(reader) {
      // A sample that had to grow would give more outcomes at once than memory holds.
      for (let at = 0; at < sample.length; at += SAMPLE_LENGTH) {
        yield reader.read(sample.slice(at, at + SAMPLE_LENGTH));
      }
      for (let chunk = await next(); chunk !== undefined; chunk = await next()) {
        yield reader.read(chunk);
      }
      yield reader.end(breakage !== undefined || source.growing === true);
      if (breakage) throw breakage;
      if (reader.isCutShort?.() && !source.growing) {
        throw new Unreadable('the file is cut short; fetch it again and ingest it again');
      }
    },

    async close() {
      await text.return(undefined);
    },
  };
}
