/**
 * One scenario's pipeline: workers of the built command, a feeder that publishes all the while, and
 * the one ending that every scenario shares. TAILRACE_FAULT_SEED chooses the events and the moments
 * to strike; how they interleave with the workers is up to the machine.
 */
import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFailed, onTestFinished } from 'vitest';
import { Random } from '../../cli/demo/random.ts';
import type { Kind } from '../../core/events/kind.ts';
import { partitionsOf } from '../../core/events/topics.ts';
import { Control } from '../../core/runtime/control/control.ts';
import { measureLag } from '../../core/runtime/tasks/lag.ts';
import { waitForViews, waitUntilIdle } from '../../core/runtime/tasks/wait.ts';
import { loadSettings, type Settings } from '../../core/settings.ts';
import { Catalog } from '../../library/catalog.ts';
import { Tailrace } from '../support/command.ts';
import { Pipeline, type Event } from '../support/pipeline.ts';
import { disagreements, PROCESSORS } from './comparison.ts';
import { Feeder } from './feeder.ts';
import { Workload } from './workload.ts';

const SEED = Number(process.env.TAILRACE_FAULT_SEED ?? 1);
const PATIENCE_MS = 120_000;

export interface Setup {
  /** Absent for the embedded log. */
  kafka?: string[] | null;
  /** A URL. Absent for the embedded store. */
  redis?: string;
  /** Any more of the config file. */
  [setting: string]: unknown;
}

export type Worker = ReturnType<Tailrace['start']>;

export class Trial {
  /** For choosing when and where to strike. */
  readonly random = new Random(~SEED);
  readonly workload = new Workload(SEED);
  readonly feeder: Feeder;
  /** The test's own way to the log and the store. It runs no worker. */
  readonly pipeline: Pipeline;
  private readonly workers: Worker[] = [];

  private constructor(
    readonly tailrace: Tailrace,
    readonly settings: Settings,
    private readonly catalog: Catalog,
  ) {
    this.pipeline = Pipeline.forTest([...catalog.enabled], settings);
    this.feeder = new Feeder(this.pipeline, this.workload);
    onTestFinished(() => this.feeder.close());
    onTestFailed(() => console.error(`TAILRACE_FAULT_SEED=${SEED}\n${this.transcript()}`));
  }

  /** With a fresh folder, namespace and topic prefix. Nothing runs yet. */
  static async open({ kafka, ...more }: Setup = {}) {
    const tailrace = new Tailrace();
    const name = `test-${randomUUID()}`;
    const config = join(tailrace.folder, 'tailrace.config.json');
    const file = {
      kafka: kafka?.join(),
      data: 'data',
      namespace: name,
      topicPrefix: name,
      partitions: 2,
      groupTimeoutSeconds: 3,
      processors: PROCESSORS,
      ...more,
    };
    writeFileSync(config, JSON.stringify(file));
    const settings = await loadSettings({ config }, tailrace.env);
    return new Trial(tailrace, settings, await Catalog.load(settings));
  }

  /** Starts `tailrace up`, with any more arguments. */
  up(...args: string[]): Worker {
    const worker = this.tailrace.start('up', ...args);
    this.workers.push(worker);
    return worker;
  }

  /** Sets the feeder going, and resolves once every view has events that were sent after the call. */
  async flowing() {
    const { connection, processors } = this.pipeline;
    const positions = await this.feeder.send();
    this.feeder.start();
    await this.unlessAWorkerFails((signal) =>
      waitForViews(connection, processors, positions, {
        all: true,
        timeoutMs: PATIENCE_MS,
        signal,
      }),
    );
  }

  /** How many events the views lack, summed over the processors. */
  async behind() {
    const lags = await measureLag(this.pipeline.connection, this.pipeline.processors);
    return lags.reduce((sum, { events }) => sum + events, 0);
  }

  /** A processor's owners, offsets and pending flushes, as the store has them. */
  async control(processor: string) {
    return Control.read((await this.pipeline.connection.store()).keyspace(processor));
  }

  /** How many offsets the views include, summed over the processors. */
  async applied() {
    const lags = await measureLag(this.pipeline.connection, this.pipeline.processors);
    return lags.flatMap(({ topics }) => topics).reduce((sum, { offset }) => sum + offset, 0);
  }

  /** Stops the feeder, waits for the workers to catch up, and lists where the oracles disagree. */
  async disagreements() {
    const { connection, processors } = this.pipeline;
    await this.feeder.stop();
    await this.unlessAWorkerFails((signal) =>
      waitUntilIdle(connection, processors, { timeoutMs: PATIENCE_MS, signal }),
    );
    return this.disagreementsWith(this.feeder.sent);
  }

  /** Where the views, as they are now, differ from the oracles' answers for these events. */
  async disagreementsWith(events: Event[]) {
    const store = await this.pipeline.connection.store();
    return disagreements(store, await this.catalog.queries(), events);
  }

  /**
   * The ending: the views equal the oracles', `verify` agrees, and no worker has failed. The log
   * holds each event once, unless the feeder had to send some again or `repeats` allows for others.
   */
  async compare({ repeats = false } = {}) {
    expect(await this.disagreements()).toEqual([]);
    const verdict = await this.tailrace.json('verify');
    expect(verdict.processors).toMatchObject(
      this.pipeline.processors.map(({ name }) => ({ processor: name, behind: 0, differences: 0 })),
    );
    if (!repeats && this.feeder.failures.length === 0) {
      expect(await this.recordsInLog()).toBe(this.feeder.sent.length);
    }
    expect(this.workers.filter(({ child }) => child.exitCode).length, 'workers failed').toBe(0);
  }

  /** For a worker that is meant to fail: resolves to its exit, which the ending then passes over. */
  exitOf(worker: Worker) {
    this.workers.splice(this.workers.indexOf(worker), 1);
    return worker.exited;
  }

  async recordsInLog() {
    const topics = await this.pipeline.connection.topics();
    const found = await topics.existing(this.catalog.kinds as Kind[]);
    const extents = await topics.log.extents(found.flatMap(partitionsOf));
    return extents.reduce((sum, { end }) => sum + end, 0);
  }

  private async unlessAWorkerFails(wait: (signal: AbortSignal) => Promise<void>) {
    const ended = new AbortController();
    const failures = this.workers.map(async ({ exited }) => {
      const { code, stderr } = await exited;
      if (code) throw new Error(`a worker exited with ${code}:\n${stderr.slice(-2000)}`);
      return new Promise<never>(() => {});
    });
    await Promise.race([wait(ended.signal), ...failures]).finally(() => ended.abort());
  }

  private transcript() {
    return this.workers
      .map(({ child, output }) => `--- worker ${child.pid}\n${output.stderr.slice(-6000)}`)
      .join('');
  }
}
