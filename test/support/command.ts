import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { scratchFolder } from './folders.ts';

export const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** The built command, in a folder of its own, and blind to the caller's TAILRACE_ variables. */
export class Tailrace {
  readonly folder = scratchFolder();
  readonly env: NodeJS.ProcessEnv;

  constructor(variables: Record<string, string> = {}) {
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('TAILRACE_'));
    this.env = { ...Object.fromEntries(inherited), TAILRACE_HTTP_PORT: '0', ...variables };
  }

  /** With topics and consumer groups that no other test has, and so keys too. */
  static onServers(kafka: string[], redis: string) {
    const name = `test-${randomUUID()}`;
    return new Tailrace({
      TAILRACE_KAFKA: kafka.join(','),
      TAILRACE_REDIS: redis,
      TAILRACE_TOPIC_PREFIX: name,
      TAILRACE_NAMESPACE: name,
    });
  }

  /** Starts a command, which is killed if it outlives the test. */
  start(...args: string[]) {
    return this.spawn(process.execPath, MAIN, ...args);
  }

  /** Starts another program in the same folder, with the same settings. */
  spawn(program: string, ...args: string[]) {
    const child = spawn(program, args, { cwd: this.folder, env: this.env });
    const output = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text: string) => (output.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text: string) => (output.stderr += text));
    child.stdin.on('error', () => {});
    const exited = once(child, 'close').then(([code]) => ({ code, ...output }));
    const stop = (signal: NodeJS.Signals = 'SIGTERM') => (child.kill(signal), exited);
    onTestFinished(() => stop('SIGKILL').then(() => {}));
    return { child, output, exited, stop };
  }

  run(...args: string[]) {
    const { child, exited } = this.start(...args);
    child.stdin.end();
    return exited;
  }

  /** The output of a command that must succeed. */
  async succeed(...args: string[]) {
    const { code, stdout, stderr } = await this.run(...args);
    expect(code, `tailrace ${args.join(' ')}\n${stderr}`).toBe(0);
    return stdout;
  }

  async json(...args: string[]) {
    return JSON.parse(await this.succeed(...args, '--json'));
  }
}
