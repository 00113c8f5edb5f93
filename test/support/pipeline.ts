import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { Connection } from '../../core/connection.ts';
import type { Kind } from '../../core/events/kind.ts';
import { Publisher } from '../../core/events/publisher.ts';
import { httpSettings } from '../../core/http-settings.ts';
import { BatchWriter } from '../../core/log/batch-writer.ts';
import type { Query } from '../../core/queries/query.ts';
import type { Processor } from '../../core/runtime/processor.ts';
import { verify } from '../../core/runtime/tasks/verify.ts';
import { waitUntilIdle } from '../../core/runtime/tasks/wait.ts';
import { runProcessor } from '../../core/runtime/workers/worker.ts';
import type { Settings } from '../../core/settings.ts';
import { scanAll } from '../../core/store/scan.ts';

export type Event = [kind: Kind<never> | Kind, fields: object];

/** The real runtime in this process, on a fresh data folder, namespace and topic prefix. */
export class Pipeline {
  readonly connection: Connection;
  /** What the workers have reported. */
  readonly reports: string[] = [];
  private readonly folder = mkdtempSync(join(tmpdir(), 'tailrace-test-'));
  private running?: { stop: AbortController; done: Promise<unknown> };

  constructor(
    public processors: Processor[],
    settings: Partial<Settings> = {},
  ) {
    const name = `test-${randomUUID()}`;
    this.connection = new Connection({
      data: this.folder,
      namespace: name,
      topicPrefix: name,
      partitions: 3,
      allowTruncatedLog: false,
      modules: [],
      http: httpSettings({ httpPort: '0' }, () => undefined),
      processors: {},
      ...settings,
    });
  }

  /** One that is closed when the test ends. */
  static forTest(processors: Processor[], settings: Partial<Settings> = {}) {
    const pipeline = new Pipeline(processors, settings);
    onTestFinished(() => pipeline.close());
    return pipeline;
  }

  async publish(events: Event[]) {
    const publisher = new Publisher(await this.connection.topics());
    for (const [kind, fields] of events) {
      (await publisher.topic(kind as Kind))(kind.read({ ...fields }));
    }
    await publisher.flush();
    return publisher.positions();
  }

  /** Writes a record as another producer might. */
  async append(kind: Kind, partition: number, key: string | null, value: string | Buffer | null) {
    const topics = await this.connection.topics();
    const [topic] = await topics.ensure([kind]);
    const writer = new BatchWriter();
    const bytes = (data: string | Buffer | null) => (data === null ? null : Buffer.from(data));
    writer.add(bytes(key), bytes(value), Date.now());
    await topics.log.append({ topic: topic.name, partition }, writer.finish());
  }

  /** Publishes, and waits until the views show it. */
  async apply(events: Event[]) {
    await this.publish(events);
    await this.settle();
  }

  start() {
    if (this.running) return this.running;
    const stop = new AbortController();
    setMaxListeners(0, stop.signal);
    const options = { signal: stop.signal, report: (line: string) => this.reports.push(line) };
    const done = Promise.all(this.processors.map((p) => runProcessor(this.connection, p, options)));
    done.catch(() => stop.abort());
    return (this.running = { stop, done });
  }

  /** Starts the workers if need be. Rejects if one of them fails. */
  async settle() {
    const { stop } = this.start();
    const options = { timeoutMs: 60_000, signal: stop.signal };
    await waitUntilIdle(this.connection, this.processors, options).catch(async (error) => {
      await this.stop();
      throw error;
    });
  }

  async stop() {
    const { running } = this;
    this.running = undefined;
    running?.stop.abort();
    await running?.done;
  }

  async ask<Input, Result>(query: Query<Input, Result>, parameters: Input) {
    return query.ask(await this.connection.store(), parameters);
  }

  async keyspace(processor = this.processors[0]) {
    return (await this.connection.store()).keyspace(processor.name);
  }

  /** Every key but the control hash, with its content as text and numbers. */
  async dump(processor = this.processors[0]) {
    const keyspace = await this.keyspace(processor);
    const dump = new Map<string, Map<string, unknown>>();
    for await (const page of keyspace.keys()) {
      for (const { key, type } of page.filter(({ key }) => key !== '_control')) {
        const entries = [...(await scanAll(keyspace, key, type))];
        dump.set(key, new Map(entries.map(([n, v]) => [n, Buffer.isBuffer(v) ? String(v) : v])));
      }
    }
    return dump;
  }

  async differences(processor = this.processors[0]) {
    return (await verify(this.connection, processor)).differences;
  }

  async close() {
    await this.stop().finally(async () => {
      await this.connection.close();
      rmSync(this.folder, { recursive: true, force: true });
    });
  }
}

/** The processor, and a running count of the fields and members that it has written. */
export function countingWrites(processor: Processor) {
  const written = { cells: 0, bytes: 0 };
  const counted: Processor = {
    ...processor,
    async open(...args) {
      const shard = await processor.open(...args);
      const flush = shard.flush.bind(shard);
      shard.flush = async (backlog) => {
        const steps = await flush(backlog);
        for (const write of steps.flat()) {
          written.cells += 'names' in write ? write.names.length : 1;
          if (write.op === 'setFields')
            for (const value of write.values) written.bytes += value.length;
        }
        return steps;
      };
      return shard;
    },
  };
  return { counted, written };
}
