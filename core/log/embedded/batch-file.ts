/**
 * The embedded log on disk: one lmdb file, whose write lock orders the appends of all processes.
 * A batch is stored under the offset after its last record, so the first key above an offset
 * names the batch that holds it.
 */
import type { Database, Key as AnyKey } from 'lmdb';
import { Failure } from '../../errors.ts';
import { SharedFile } from '../../lmdb/shared-file.ts';
import { countOf, HEADER, writeInt64 } from '../batch-header.ts';
import type { Partition, Position } from '../log.ts';
import { NoSuchPartition } from '../refusals.ts';

const FORMAT = 1;

type Key = 'format' | ['partitions', string] | ['end', string, number];

export class BatchFile {
  readonly #file: SharedFile<unknown, AnyKey>;
  readonly #numbers: Database<number, Key>;
  readonly #batches: Database<Buffer, [topic: string, partition: number, nextOffset: number]>;

  static async open(path: string): Promise<BatchFile> {
    const file = new SharedFile<unknown, AnyKey>(path, {});
    try {
      return new BatchFile(file, path);
    } catch (error) {
      await file.close();
      throw error;
    }
  }

  /** Opening a database creates it, so the format is checked before any but its own is opened. */
  private constructor(file: SharedFile<unknown, AnyKey>, path: string) {
    this.#file = file;
    this.#numbers = file.write(() =>
      file.root.openDB({ name: 'numbers', encoding: 'ordered-binary' }),
    );
    const format = this.#numbers.get('format');
    if (format === undefined) file.write(() => this.#numbers.putSync('format', FORMAT));
    else if (format !== FORMAT) {
      throw new Failure(
        `${path} is in format ${format}, and this version reads format ${FORMAT}; ` +
          'use the version that wrote it, or another data folder',
      );
    }
    this.#batches = file.write(() => file.root.openDB({ name: 'batches', encoding: 'binary' }));
  }

  /** Lets the reads that follow see every commit so far. */
  refresh(): void {
    this.#file.root.resetReadTxn();
  }

  /** Runs `change` as one durable transaction. */
  write(change: () => void): void {
    this.#file.write(change);
  }

  partitions(topic: string): number | undefined {
    return this.#numbers.get(['partitions', topic]);
  }

  /** Within `write` only. */
  createTopic(topic: string, partitions: number): void {
    this.#numbers.putSync(['partitions', topic], partitions);
    for (let p = 0; p < partitions; p++) this.#numbers.putSync(['end', topic, p], 0);
  }

  end(of: Partition): number {
    const end = this.#numbers.get(['end', of.topic, of.partition]);
    if (end === undefined) throw new NoSuchPartition(of);
    return end;
  }

  /** Within `write` only. Returns the partition's new end. */
  append(to: Partition, batch: Buffer): number {
    const baseOffset = this.end(to);
    const end = baseOffset + countOf(batch);
    writeInt64(batch, HEADER.baseOffset, baseOffset);
    this.#batches.putSync([to.topic, to.partition, end], batch);
    this.#numbers.putSync(['end', to.topic, to.partition], end);
    return end;
  }

  /** Copies of the batches from a position on, read as they are asked for. */
  *batches({ topic, partition, offset }: Position): Generator<Buffer> {
    const range = { start: [topic, partition, offset + 1], end: [topic, partition + 1] };
    for (const key of this.#batches.getKeys(range)) yield this.#batches.getBinary(key)!;
  }

  close(): Promise<void> {
    return this.#file.close();
  }
}
