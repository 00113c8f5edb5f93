/**
 * What zstd data will cost to decode, from its headers alone (RFC 8878). The decoder allocates the
 * window that a frame asks for, and moves all of it along after each block, however small that is.
 */
const MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
const RUN_OF_ONE_BYTE = 1;

export interface Frame {
  window: number;
  blocks: number;
}

/** Throws if a header is damaged or cut short. */
export function* framesOf(bytes: Buffer): Generator<Frame> {
  for (let at = 0; at < bytes.length;) {
    const magic = bytes.readUInt32LE(at);
    if (magic >>> 4 === SKIPPABLE_MAGIC) {
      at += 8 + bytes.readUInt32LE(at + 4);
      continue;
    }
    if (magic !== MAGIC) throw new Error('it is not zstd');

    const flags = bytes.readUInt8(at + 4);
    const isOneSegment = (flags & 0x20) !== 0;
    const sizeAt = at + (isOneSegment ? 5 : 6) + [0, 1, 2, 4][flags & 3]!;
    const sizeBytes = [isOneSegment ? 1 : 0, 2, 4, 8][flags >> 6]!;
    const window = isOneSegment
      ? contentSize(bytes.subarray(sizeAt, sizeAt + sizeBytes))
      : windowSize(bytes.readUInt8(at + 5));

    let blocks = 0;
    at = sizeAt + sizeBytes;
    for (let isLast = false; !isLast; blocks++) {
      const header = bytes.readUIntLE(at, 3);
      isLast = (header & 1) === 1;
      at += 3 + (((header >> 1) & 3) === RUN_OF_ONE_BYTE ? 1 : header >> 3);
    }
    if (flags & 0x04) at += 4;
    yield { window, blocks };
  }
}

function contentSize(field: Buffer): number {
  return field.reduceRight((size, byte) => size * 256 + byte, 0) + (field.length === 2 ? 256 : 0);
}

function windowSize(descriptor: number): number {
  return 2 ** (10 + (descriptor >> 3)) * (1 + (descriptor & 7) / 8);
}
