/**
 * An Avro file's records, read by the writer's schema into the kind's. A record's number stands for
 * its line, and a reject keeps it as JSON, which can be mended.
 */
import { BadEvent } from '../../../core/errors.ts';
import { AvroInput } from '../../../core/events/avro/input.ts';
import { asJson, readerOf, type AvroReader } from '../../../core/events/avro/reader.ts';
import { resolverOf } from '../../../core/events/avro/resolver.ts';
import { typeIn, writerType } from '../../../core/events/avro/schema.ts';
import type { Kind } from '../../../core/events/kind.ts';
import { attempt, rejected, Unrecognised, type Outcome } from '../formats/format.ts';
import { decompress } from '../input/decompress.ts';
import { bytesOf, type Source } from '../input/source.ts';
import type { Part, Reading, Surroundings } from '../reading.ts';
import { looksLikeSeconds } from '../table/times.ts';
import { Container, damaged, type Block } from './container.ts';
import { kindOf } from './kind-of.ts';

const RECORDS_PER_CHUNK = 2000;
const BYTES_PER_CHUNK = 1024 * 1024;

interface Readers {
  kind: Kind;
  resolved: AvroReader;
  asWritten: AvroReader;
}

export function unpack(source: Source): Part[] {
  return [{ source, open: openContainer }];
}

function openContainer(source: Source, surroundings: Surroundings): Reading {
  const chunks = decompress(bytesOf(source, surroundings.signal, surroundings.onBytes));
  const container = new Container(chunks);
  let readers: Readers;

  return {
    async detect() {
      const { schema, codec } = await container.header();
      const writer = orElse(() => writerType(schema), damaged);
      const kind = kindOf(writer, { ...surroundings, source });
      const resolved = orElse(
        () => resolverOf(writer, typeIn(kind.schema)),
        (why) =>
          new Unrecognised(
            `its schema cannot be read as ${kind.name}: ${why}`,
            `write it with the fields and types of ${kind.schema.pathname.split('/').at(-1)}`,
          ),
      );
      readers = { kind, resolved, asWritten: readerOf(writer) };
      const format = codec === 'null' ? 'Avro' : `Avro with ${codec}`;
      return { format, kinds: [kind], read: () => [], end: () => [] };
    },

    async *outcomes() {
      let before = 0;
      for await (const block of container.blocks()) {
        for (const outcomes of outcomesIn(block, before, readers)) {
          if (outcomes[0]?.line === 1) warnOfSeconds(outcomes, surroundings.warn);
          yield outcomes;
        }
        before += block.count;
      }
    },

    async close() {
      await chunks.return(undefined);
    },
  };
}

function* outcomesIn({ count, bytes }: Block, before: number, readers: Readers) {
  const input = new AvroInput().over(bytes, 0, bytes.length);
  const outcomes: Outcome[] = [];
  let chunkEnd = BYTES_PER_CHUNK;
  for (let n = before + 1; n <= before + count; n++) {
    // Records have no lengths, so where one cannot be walked, the next cannot be found.
    const next = () => outcomeOf(input, n, readers);
    outcomes.push(orElse(next, (why) => damaged(`at record ${n}, ${why}`)));
    if (outcomes.length < RECORDS_PER_CHUNK && input.at < chunkEnd) continue;
    chunkEnd = input.at + BYTES_PER_CHUNK;
    yield outcomes.splice(0);
  }
  if (input.remaining > 0) throw damaged('a block is longer than its records');
  yield outcomes;
}

function outcomeOf(input: AvroInput, line: number, readers: Readers): Outcome {
  const { kind, resolved, asWritten } = readers;
  const { bytes, at, end } = input;
  let fields: Record<string, unknown>;
  try {
    fields = resolved(input.over(bytes, at, end), 0) as typeof fields;
  } catch (error) {
    if (!(error instanceof BadEvent)) throw error;
    return rejected(kind, line, asJson(asWritten(input.over(bytes, at, end), 0)), error.message);
  }
  return new Decoded(
    attempt(kind, line, '', (raw) => kind.read(raw), fields),
    fields,
  );
}

/** Has its text made only if it is rejected, here or on its way to the log. */
class Decoded implements Outcome {
  readonly kind: Kind;
  readonly line: number;
  readonly event: object | undefined;
  readonly problem: string | undefined;

  constructor(
    outcome: Outcome,
    private readonly fields: object,
  ) {
    ({ kind: this.kind, line: this.line, event: this.event, problem: this.problem } = outcome);
  }

  get text(): string {
    return asJson(this.fields);
  }
}

/** A bare `long` does not say its unit, and a table that was converted to Avro often has seconds. */
function warnOfSeconds(outcomes: readonly Outcome[], warn: Surroundings['warn']): void {
  const { clock } = outcomes[0]!.kind;
  if (!clock) return;
  const times = outcomes.map(
    ({ event }) => (event as Record<string, unknown> | undefined)?.[clock],
  );
  if (times.some(looksLikeSeconds)) {
    warn(`${clock} looks like seconds, but in Avro it is read as milliseconds`);
  }
}

function orElse<T>(work: () => T, refusal: (why: string) => Error): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof BadEvent ? refusal(error.message) : error;
  }
}
