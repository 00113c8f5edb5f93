/**
 * A zip archive's files. yauzl reads the list of them. It checks no checksum, so their data is read
 * here. Nothing is extracted, so no name in an archive can reach the disk.
 */
import { isUtf8 } from 'node:buffer';
import type { FileHandle } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createInflateRaw } from 'node:zlib';
import { crc32 } from '@node-rs/crc32';
import { fromFdPromise, getFileNameLowLevel, type Entry, type ZipFile } from 'yauzl';
import { messageOf } from '../../../core/errors.ts';
import { allowanceFor, MAX_EXPANSION } from '../input/expansion.ts';
import { Unreadable, type Source } from '../input/source.ts';
import { seekable } from './seekable.ts';

const MAX_FILES = 100_000;
const MAX_LIST_MEBIBYTES = 32;
/** A workbook, in an archive, in an archive. */
const MAX_DEPTH = 3;
const CHUNK_SIZE = 64 * 1024;
const [STORED, DEFLATED] = [0, 8];
const UNZIP = 'unzip it, and ingest the folder';

export interface ZipMember {
  /** With `/` between folders. */
  name: string;
  size: number;
  modified: number;
  /** Gives no byte of a file that is damaged anywhere. Throws `Unreadable`. */
  bytes(this: void): AsyncGenerator<Buffer>;
}

export class Zip {
  readonly files: ZipMember[] = [];
  readonly #byName = new Map<string, ZipMember>();

  private constructor(
    private readonly handle: FileHandle,
    private readonly signal: AbortSignal,
    private readonly depth: number,
    /** The bytes that may yet come out. Archives within this one draw on the same. */
    private readonly allowance: { left: number },
  ) {}

  /** Throws `Unreadable` for an archive that is cut short, encrypted or past a limit. */
  static async open(source: Source, signal: AbortSignal, within?: Zip): Promise<Zip> {
    const depth = (within?.depth ?? 0) + 1;
    if (depth > MAX_DEPTH) throw new Unreadable(`archives nest over ${MAX_DEPTH} deep; ${UNZIP}`);
    const handle = await seekable(source, signal);
    try {
      const list = await fromFdPromise(handle.fd, { decodeStrings: false });
      const allowance = within?.allowance ?? { left: allowanceFor(list.fileSize) };
      const zip = new Zip(handle, signal, depth, allowance);
      await zip.#enter(list);
      return zip;
    } catch (error) {
      await handle.close();
      if (error instanceof Unreadable) throw error;
      // What yauzl says of these two is right, but not of use.
      if (/strong encryption/.test(messageOf(error))) throw encrypted();
      throw damaged(/file is truncated/.test(messageOf(error)) ? 'its end is missing' : error);
    }
  }

  /** By its name in any case, as Office finds a document's parts. */
  file(name: string): ZipMember | undefined {
    return this.#byName.get(name.toLowerCase());
  }

  close(): Promise<void> {
    return this.handle.close();
  }

  async #enter(list: ZipFile): Promise<void> {
    if (list.entryCount > MAX_FILES) {
      throw new Unreadable(`the archive has more than ${MAX_FILES} files; ${UNZIP}`);
    }
    let listed = 0;
    for await (const entry of list.eachEntry()) {
      listed += entry.fileNameLength + entry.extraFieldLength + entry.fileCommentLength;
      if (listed > MAX_LIST_MEBIBYTES * 2 ** 20) {
        throw new Unreadable(`the archive's names take over ${MAX_LIST_MEBIBYTES} MiB; ${UNZIP}`);
      }
      if (entry.isEncrypted()) throw encrypted();
      // Files may be made to overlap, so data that gives nothing is charged for too.
      this.allowance.left -= Math.max(entry.uncompressedSize, entry.compressedSize);
      if (this.allowance.left < 0) {
        throw new Unreadable(
          `the archive expands more than ${MAX_EXPANSION} times; if you trust it, ${UNZIP}`,
        );
      }
      const name = nameOf(entry);
      if (name.endsWith('/')) continue;
      const member = {
        name,
        size: entry.uncompressedSize,
        modified: entry.getLastModDate().getTime(),
        bytes: checkedFirst(() => this.#inflate(list, entry)),
      };
      this.files.push(member);
      this.#byName.set(name.toLowerCase(), member);
    }
  }

  async *#inflate(list: ZipFile, entry: Entry): AsyncGenerator<Buffer> {
    const method = entry.compressionMethod;
    if (method !== STORED && method !== DEFLATED) {
      throw new Unreadable(`it is packed by method ${method}, not by deflate; ${UNZIP}`);
    }
    let [size, checksum] = [0, 0];
    try {
      const { fileDataStart } = await list.readLocalFileHeaderPromise(entry, { minimal: true });
      const stored = this.#range(fileDataStart, fileDataStart + entry.compressedSize);
      const chunks: AsyncIterable<Buffer> =
        method === STORED
          ? stored
          : pipeline(stored, createInflateRaw({ chunkSize: CHUNK_SIZE }), () => {});
      for await (const chunk of chunks) {
        this.signal.throwIfAborted();
        size += chunk.length;
        if (size > entry.uncompressedSize) throw new Error('a file is longer than it is listed');
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    } catch (error) {
      throw this.signal.aborted ? error : damaged(error);
    }
    if (checksum !== entry.crc32) throw damaged('a checksum does not match');
  }

  async *#range(start: number, end: number): AsyncGenerator<Buffer> {
    for (let position = start; position < end;) {
      const buffer = Buffer.allocUnsafe(Math.min(CHUNK_SIZE, end - position));
      const { bytesRead } = await this.handle.read(buffer, 0, buffer.length, position);
      if (bytesRead === 0) throw new Error('its end is missing');
      position += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  }
}

/** A checksum fails only at the end, and events cannot be called back. So a dry run comes first. */
function checkedFirst(read: () => AsyncGenerator<Buffer>): ZipMember['bytes'] {
  let checked: Promise<void> | undefined;
  async function check(): Promise<void> {
    for await (const _ of read());
  }
  return async function* () {
    await (checked ??= check());
    yield* read();
  };
}

/** macOS writes names in UTF-8 without the flag that says so. */
function nameOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: Entry): string {
  const flags = generalPurposeBitFlag | (isUtf8(fileNameRaw) ? 0x800 : 0);
  return getFileNameLowLevel(flags, fileNameRaw, extraFields, false);
}

function encrypted(): Unreadable {
  return new Unreadable(`the archive has a password; ${UNZIP}`);
}

function damaged(cause: unknown): Unreadable {
  return new Unreadable(
    `the archive is cut short or damaged (${messageOf(cause)}); fetch it again and ingest it again`,
  );
}
