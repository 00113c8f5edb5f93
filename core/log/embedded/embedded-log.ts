/**
 * The log in a local folder, for any number of processes and threads. The cost of an append is its
 * sync to disk, so all those made in one turn of the event loop share a transaction.
 */
import { accessSync, constants, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { Failure, messageOf } from '../../errors.ts';
import type { Extent, Fetched, FetchOptions, Log, Partition, Position, Topic } from '../log.ts';
import { OffsetOutOfRange } from '../out-of-range.ts';
import { partitionKey } from '../partition-key.ts';
import { readBatches } from '../record-batch.ts';
import { checkBatchSize, checkTopicName, logClosed } from '../refusals.ts';
import { BatchFile } from './batch-file.ts';
import { Bell } from './bell.ts';

export async function openEmbeddedLog(folder: string): Promise<Log> {
  let bell: Bell | undefined;
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    bell = new Bell(join(folder, 'log.bell'));
    return new EmbeddedLog(folder, await BatchFile.open(join(folder, 'log.mdb')), bell);
  } catch (error) {
    bell?.close();
    throw diskFailure(folder, error);
  }
}

interface Append {
  to: Partition;
  batch: Buffer;
  resolve: (end: number) => void;
  reject: (error: unknown) => void;
}

class EmbeddedLog implements Log {
  readonly #folder: string;
  readonly #file: BatchFile;
  readonly #bell: Bell;
  readonly #queue: Append[] = [];
  #closed = false;

  constructor(folder: string, file: BatchFile, bell: Bell) {
    this.#folder = folder;
    this.#file = file;
    this.#bell = bell;
  }

  async topics(names: string[]): Promise<Topic[]> {
    names.forEach(checkTopicName);
    const file = this.#latest();
    return names.flatMap((name) => {
      const partitions = file.partitions(name);
      return partitions === undefined ? [] : [{ name, partitions, compacted: false }];
    });
  }

  async ensureTopics(names: string[], partitions: number): Promise<Topic[]> {
    const found = await this.topics(names);
    if (found.length === names.length) return found;
    const file = this.#latest();
    this.#write(() => {
      for (const name of names) if (!file.partitions(name)) file.createTopic(name, partitions);
    });
    return this.topics(names);
  }

  async extents(partitions: Partition[]): Promise<Extent[]> {
    const file = this.#latest();
    return partitions.map(({ topic, partition }) => {
      return { topic, partition, start: 0, end: file.end({ topic, partition }) };
    });
  }

  append(to: Partition, batch: Buffer): Promise<number> {
    return new Promise((resolve, reject) => {
      if (this.#closed) throw logClosed();
      if (this.#queue.push({ to, batch, resolve, reject }) === 1) setImmediate(() => this.#flush());
    });
  }

  async fetch(from: Position[], { maxBytes, waitMs }: FetchOptions): Promise<Fetched[]> {
    if (this.#closed) throw logClosed();
    if (waitMs > 0) this.#bell.listen();
    const deadline = performance.now() + waitMs;
    while (!this.#closed) {
      const found = this.#read(from, maxBytes);
      const left = deadline - performance.now();
      if (found.length > 0 || left <= 0) return Promise.all(found.map(decode));
      await this.#bell.sleep(left);
    }
    return [];
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#flush();
    this.#closed = true;
    this.#bell.close();
    await this.#file.close();
  }

  #latest(): BatchFile {
    if (this.#closed) throw logClosed();
    this.#file.refresh();
    return this.#file;
  }

  #write(change: () => void): void {
    try {
      this.#file.write(change);
    } catch (error) {
      throw diskFailure(this.#folder, error);
    }
  }

  #flush(): void {
    const appends = this.#admit(this.#queue.splice(0));
    if (appends.length === 0) return;
    const ends: number[] = [];
    try {
      this.#write(() =>
        appends.forEach(({ to, batch }) => ends.push(this.#file.append(to, batch))),
      );
    } catch (error) {
      for (const { reject } of appends) reject(error);
      return;
    }
    appends.forEach(({ resolve }, i) => resolve(ends[i]!));
    this.#bell.ring();
  }

  /** Rejects the appends that cannot be made and those behind them, and returns the others. */
  #admit(appends: Append[]): Append[] {
    const refusals = new Map<string, unknown>();
    if (appends.length > 0) this.#file.refresh();
    return appends.filter(({ to, batch, reject }) => {
      const key = partitionKey(to);
      try {
        checkBatchSize(batch);
        this.#file.end(to);
      } catch (error) {
        refusals.set(key, error);
      }
      if (refusals.has(key)) reject(refusals.get(key));
      return !refusals.has(key);
    });
  }

  #read(from: Position[], maxBytes: number): Stored[] {
    const file = this.#latest();
    const found: Stored[] = [];
    let size = 0;
    let full = false;
    for (const position of from) {
      const { topic, partition, offset } = position;
      const end = file.end(position);
      if (offset < 0 || offset > end) throw new OffsetOutOfRange(position);
      if (offset === end || full) continue;
      const batches: Buffer[] = [];
      for (const batch of file.batches(position)) {
        full = size > 0 && size + batch.length > maxBytes;
        if (full) break;
        batches.push(batch);
        size += batch.length;
      }
      if (batches.length > 0) found.push({ topic, partition, end, batches });
    }
    return found;
  }
}

type Stored = Omit<Fetched, 'batches'> & { batches: Buffer[] };

async function decode(stored: Stored): Promise<Fetched> {
  const batches = await Promise.all(stored.batches.map((bytes) => readBatches(bytes)));
  return { ...stored, batches: batches.flat() };
}

function diskFailure(folder: string, error: unknown): Failure {
  if (error instanceof Failure) return error;
  if (/MDB_(INVALID|CORRUPTED|PAGE_NOTFOUND)/.test(messageOf(error))) {
    const remedy = 'restore it from a backup, or use another data folder';
    return new Failure(`the log in ${folder} is damaged; ${remedy}`, { cause: error });
  }
  return new Failure(
    `cannot write the log in ${folder} (${messageOf(error)}); ` +
      'check that it is a writable folder on a disk with free space',
    { cause: error },
  );
}
