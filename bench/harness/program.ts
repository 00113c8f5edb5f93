/**
 * Tailrace, its peers and the probes each run as a process of their own, so that start-up is always
 * counted, and memory and processor time are theirs alone. Those two are read from Linux's /proc.
 */
import { spawn, type ChildProcess } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const POLL_MS = 20;
const PATIENCE_SECONDS = 1800;
const CLOCK_TICKS_PER_SECOND = 100;

export interface Run {
  seconds: number;
  stdout: string;
}

export class Program {
  private readonly startedAt = performance.now();
  private readonly child: ChildProcess;
  private readonly closed: Promise<number | null>;
  private stdout = '';
  private stderr = '';
  private ended = false;
  private exitedAt?: number;

  constructor(
    private readonly label: string,
    [program, ...args]: string[],
  ) {
    const child = (this.child = spawn(program!, args, { stdio: ['ignore', 'pipe', 'pipe'] }));
    child.stdout.setEncoding('utf8').on('data', (text: string) => (this.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text: string) => (this.stderr += text));
    child.on('error', (error) => (this.stderr += error.message));
    child.on('exit', () => (this.exitedAt = performance.now()));
    const kill = (): void => void child.kill('SIGKILL');
    process.once('exit', kill);
    this.closed = new Promise<number | null>((resolve) => child.on('close', resolve)).finally(
      () => {
        this.ended = true;
        process.off('exit', kill);
        console.error(`${this.seconds.toFixed(2).padStart(8)} s  ${label}`);
      },
    );
  }

  /** Runs one of bench/'s own scripts, such as `peers/bare-fastify`. */
  static script(path: string, ...args: (string | number)[]): Program {
    const script = fileURLToPath(new URL(`../${path}.js`, import.meta.url));
    return new Program(path, [process.execPath, script, ...args.map(String)]);
  }

  /** From its start until now, or until it exited. A child that it leaves behind is not counted. */
  get seconds(): number {
    return ((this.exitedAt ?? performance.now()) - this.startedAt) / 1000;
  }

  /** Waits for it to end, which it must do with success. */
  async finished(): Promise<Run> {
    if ((await this.closed) !== 0) throw this.failure('failed');
    return { seconds: this.seconds, stdout: this.stdout };
  }

  /** Does the work while it runs, and then asks it to stop. */
  async during<T>(work: (program: Program) => Promise<T>): Promise<T> {
    try {
      const result = await work(this);
      if (this.ended) throw this.failure('ended early');
      return result;
    } finally {
      this.child.kill();
      await this.closed;
    }
  }

  /** Resolves to its age in seconds when the condition is first seen to hold. */
  async until(holds: () => boolean | Promise<boolean>): Promise<number> {
    while (!(await holds())) {
      if (this.ended) throw this.failure('ended early');
      if (this.seconds > PATIENCE_SECONDS) throw this.failure('is taking too long');
      await sleep(POLL_MS);
    }
    return this.seconds;
  }

  /** Waits for a line on stderr that starts with the word, and resolves to the rest of it. */
  async says(word: string): Promise<string> {
    const line = new RegExp(`^${word}(.*)\\n`, 'm');
    await this.until(() => line.test(this.stderr));
    return line.exec(this.stderr)![1]!.trim();
  }

  /** The most that has been resident at once. */
  peakBytes(): number {
    return this.memory('VmHWM');
  }

  /** Waits for it to end. Resolves to the most that was seen resident, less mapped files. */
  async peakAnonymousBytes(): Promise<number> {
    let peak = 0;
    for (; !this.ended; await sleep(POLL_MS)) peak = Math.max(peak, this.memory('RssAnon'));
    return peak;
  }

  /** Over all its threads, in user and kernel mode. */
  cpuSeconds(): number {
    const [user, kernel] = this.proc('stat').split(') ')[1]!.split(' ').slice(11, 13).map(Number);
    return (user! + kernel!) / CLOCK_TICKS_PER_SECOND;
  }

  private memory(field: string): number {
    return 1024 * Number(new RegExp(`${field}:\\s*(\\d+)`).exec(this.proc('status'))?.[1] ?? 0);
  }

  /** Empty once the process is gone. */
  private proc(file: string): string {
    try {
      return readFileSync(`/proc/${this.child.pid}/${file}`, 'utf8');
    } catch {
      return '';
    }
  }

  private failure(what: string): Error {
    return new Error(`${this.label} ${what}:\n${this.stderr.slice(-4000)}`);
  }
}
