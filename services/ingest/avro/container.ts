/**
 * Takes Avro's object container file apart: a header that holds the writer's schema, then blocks of
 * records, each followed by the header's marker. avsc's reader knows only two of the compressions,
 * trusts every length, and ends a file that was cut short as if it were whole.
 */
import { crc32 } from '@node-rs/crc32';
import { BadEvent, Failure, messageOf } from '../../../core/errors.ts';
import { AvroInput } from '../../../core/events/avro/input.ts';
import { deflate, snappy, zstd } from '../../../core/log/compression.ts';
import { Unreadable } from '../input/source.ts';

const MAGIC_BYTES = 4;
const MARKER_BYTES = 16;
const MAX_LONG_BYTES = 10;
const MAX_HEADER_BYTES = 4 * 1024 * 1024;
const MAX_HEADER_ENTRIES = 1000;
/** As stored. Writers make blocks of 16 KiB to a few MiB. */
const MAX_BLOCK_BYTES = 64 * 1024 * 1024;

type Expand = (bytes: Buffer) => Buffer | Promise<Buffer>;

const codecs = new Map<string, Expand>([
  ['null', (bytes) => bytes],
  ['deflate', deflate],
  ['snappy', checkedSnappy],
  ['zstandard', zstd],
]);

interface Header {
  schema: string;
  codec: string;
}

export interface Block {
  count: number;
  bytes: Buffer;
}

/** Its methods throw `Unreadable`. */
export class Container {
  readonly #chunks: AsyncIterator<Buffer>;
  #held: Buffer = Buffer.alloc(0);
  #marker: Buffer = Buffer.alloc(0);
  #expand!: Expand;

  constructor(chunks: AsyncIterator<Buffer>) {
    this.#chunks = chunks;
  }

  async header(): Promise<Header> {
    await this.#take(MAGIC_BYTES);
    const entries: [key: string, value: string][] = [];
    let room = MAX_HEADER_BYTES;
    const text = async (): Promise<string> => {
      const length = await this.#long();
      if ((room -= length) < 0) throw damaged(`its header is over ${MAX_HEADER_BYTES >> 20} MiB`);
      return (await this.#take(length)).toString();
    };
    for (let count = await this.#long(); count !== 0; count = await this.#long()) {
      if (count < 0) await this.#long();
      const total = entries.length + Math.abs(count);
      if (total > MAX_HEADER_ENTRIES) throw damaged(`its header claims ${total} entries`);
      while (entries.length < total) entries.push([await text(), await text()]);
    }
    this.#marker = await this.#take(MARKER_BYTES);

    const { 'avro.schema': schema, 'avro.codec': codec = 'null' } = Object.fromEntries(entries);
    if (schema === undefined) throw damaged('its header holds no schema');
    if (!codecs.has(codec)) {
      throw new Unreadable(
        `its compression ${JSON.stringify(codec.slice(0, 40))} cannot be read; ` +
          'write it with deflate, snappy or zstandard',
      );
    }
    this.#expand = codecs.get(codec)!;
    return { schema, codec };
  }

  /** Call it after `header`. A block is given only once its marker has shown it to be whole. */
  async *blocks(): AsyncGenerator<Block> {
    while (await this.#fill(1)) {
      const [count, length] = [await this.#long(), await this.#long()];
      if (length > MAX_BLOCK_BYTES) {
        throw new Unreadable(
          `an Avro block claims over ${MAX_BLOCK_BYTES >> 20} MiB; write it with smaller blocks`,
        );
      }
      const stored = await this.#take(length);
      const marker = await this.#take(MARKER_BYTES);
      if (!marker.equals(this.#marker)) throw damaged('a block does not end in its marker');
      let bytes: Buffer;
      try {
        bytes = await this.#expand(stored);
      } catch (error) {
        if (error instanceof Failure) throw error;
        throw new Unreadable(`an Avro block cannot be decompressed: ${messageOf(error)}`);
      }
      // An event's id takes a byte at least.
      if (count < 0 || count > bytes.length) throw damaged(`a block claims ${count} records`);
      yield { count, bytes };
    }
  }

  async #long(): Promise<number> {
    // A marker follows every number, so a whole file always has this many bytes more.
    if (!(await this.#fill(MAX_LONG_BYTES))) throw cutShort();
    const input = new AvroInput().over(this.#held, 0, MAX_LONG_BYTES);
    try {
      return Number(input.long());
    } catch (error) {
      throw error instanceof BadEvent ? damaged('a length has too many digits') : error;
    } finally {
      this.#held = this.#held.subarray(input.at);
    }
  }

  async #take(length: number): Promise<Buffer> {
    if (length < 0) throw damaged('a length is negative');
    if (!(await this.#fill(length))) throw cutShort();
    const taken = this.#held.subarray(0, length);
    this.#held = this.#held.subarray(length);
    return taken;
  }

  /** Whether the file has this many bytes more. */
  async #fill(length: number): Promise<boolean> {
    const parts = [this.#held];
    for (let size = this.#held.length; size < length; size += parts.at(-1)!.length) {
      const next = await this.#chunks.next();
      if (next.done) return false;
      parts.push(next.value);
    }
    if (parts.length > 1) this.#held = Buffer.concat(parts);
    return true;
  }
}

/** The block ends in the CRC-32 of what it expands to. */
async function checkedSnappy(stored: Buffer): Promise<Buffer> {
  const bytes = await snappy(stored.subarray(0, -4));
  if (crc32(bytes) === stored.readUInt32BE(stored.length - 4)) return bytes;
  throw damaged("a block's checksum does not match");
}

export function damaged(finding: string): Unreadable {
  return new Unreadable(`the Avro file is damaged: ${finding}; fetch or write it again`);
}

function cutShort(): Unreadable {
  return new Unreadable('the Avro file is cut short; fetch it again and ingest it again');
}
