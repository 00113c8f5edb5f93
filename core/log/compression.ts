/**
 * Reads the compressions of other producers' batches, and of Avro files: each library is loaded when
 * first needed. A few bytes can claim gigabytes, so every one is held to a limit.
 */
import { Failure, messageOf } from '../errors.ts';
import { framesOf } from './zstd-frames.ts';

const MAX_BYTES = 128 * 1024 * 1024;
const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');
const XERIAL_HEADER_BYTES = 16;
const LZ4_MAX_RATIO = 255;
/** Twice what the largest batch takes in full blocks, with the 8 MiB window of zstd's level 19. */
const MAX_ZSTD_MOVED_BYTES = 2 ** 34;

/** By the code in a batch's attributes. */
const codecs = [(bytes: Buffer) => bytes, gzip, snappy, lz4, zstd];

/** Rejects with `Failure` only when the fault is this installation's, and not the bytes'. */
export async function decompress(code: number, bytes: Buffer): Promise<Buffer> {
  const codec = codecs[code];
  if (!codec) throw new Error(`compression ${code} is unknown`);
  return codec(bytes);
}

function gzip(bytes: Buffer): Promise<Buffer> {
  return inflate('gunzipSync', bytes);
}

export function deflate(bytes: Buffer): Promise<Buffer> {
  return inflate('inflateRawSync', bytes);
}

async function inflate(method: 'gunzipSync' | 'inflateRawSync', bytes: Buffer): Promise<Buffer> {
  const zlib = await import('node:zlib');
  try {
    return zlib[method](bytes, { maxOutputLength: MAX_BYTES });
  } catch (error) {
    throw error instanceof RangeError ? tooLarge() : error;
  }
}

/** librdkafka writes one raw block. Java frames several in the manner of its xerial library. */
export async function snappy(bytes: Buffer): Promise<Buffer> {
  const { default: snappyjs } = await import('snappyjs').catch(notInstalled);
  const output = new Output();
  const add = (block: Buffer): void => {
    output.expect(snappyLength(block));
    output.add(snappyjs.uncompress(block));
  };
  if (!bytes.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC)) add(bytes);
  else {
    for (let at = XERIAL_HEADER_BYTES; at < bytes.length;) {
      const end = at + 4 + bytes.readUInt32BE(at);
      add(bytes.subarray(at + 4, end));
      at = end;
    }
  }
  return output.join();
}

function snappyLength(block: Buffer): number {
  let length = 0;
  for (const [i, byte] of block.subarray(0, 5).entries()) {
    length += (byte & 0x7f) * 0x80 ** i;
    if (byte < 0x80) break;
  }
  return length;
}

/** The library takes no limit, so the frame's blocks are counted first for the most they can hold. */
async function lz4(frame: Buffer): Promise<Buffer> {
  const flags = frame.readUInt8(4);
  const blockCapacity = 1 << (8 + 2 * ((frame.readUInt8(5) >> 4) & 7));
  const blockChecksumBytes = flags & 0x10 ? 4 : 0;
  let at = 7 + (flags & 0x08 ? 8 : 0) + (flags & 0x01 ? 4 : 0);
  let bound = 0;
  while (frame.readUInt32LE(at) !== 0) {
    const length = frame.readUInt32LE(at) & 0x7fffffff;
    bound += Math.min(blockCapacity, length * LZ4_MAX_RATIO);
    at += 4 + length + blockChecksumBytes;
  }
  if (bound > MAX_BYTES) throw tooLarge();
  const { decompressFrame } = await import('lz4-napi').catch(notInstalled);
  return decompressFrame(frame.subarray(0, at + 4 + (flags & 0x04 ? 4 : 0)));
}

export async function zstd(bytes: Buffer): Promise<Buffer> {
  let moved = 0;
  for (const { window, blocks } of framesOf(bytes)) {
    if (window > MAX_BYTES || (moved += window * blocks) > MAX_ZSTD_MOVED_BYTES) {
      throw new Error('its zstd window is too large; have its producer use a lower level');
    }
  }
  const { Decompress } = await import('fzstd').catch(notInstalled);
  const output = new Output();
  new Decompress((chunk) => output.add(chunk)).push(bytes, true);
  return output.join();
}

class Output {
  readonly #chunks: Uint8Array[] = [];
  #size = 0;

  expect(length: number): void {
    if (this.#size + length > MAX_BYTES) throw tooLarge();
  }

  add(chunk: Uint8Array): void {
    this.expect(chunk.length);
    this.#chunks.push(chunk);
    this.#size += chunk.length;
  }

  join(): Buffer {
    return Buffer.concat(this.#chunks, this.#size);
  }
}

function notInstalled(error: unknown): never {
  throw new Failure(`cannot load a decompressor (${messageOf(error)}); install Tailrace again`);
}

function tooLarge(): Error {
  return new Error(
    `it expands past ${MAX_BYTES >> 20} MiB; have its producer send smaller batches`,
  );
}
