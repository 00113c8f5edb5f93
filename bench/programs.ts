/** Runs Tailrace and its peers as processes of their own, so that start-up is always counted. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Bench } from './benchmark.ts';

export interface Run {
  seconds: number;
  stdout: string;
  /** The most memory that was resident, less mapped files. Zero where there is no /proc. */
  peakBytes: number;
}

export async function run(label: string, program: string, args: string[]): Promise<Run> {
  const start = performance.now();
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'] });
  let [stdout, stderr, peakBytes] = ['', '', 0];
  child.stdout.setEncoding('utf8').on('data', (text: string) => (stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text: string) => (stderr += text));
  const sampler = setInterval(() => (peakBytes = Math.max(peakBytes, resident(child.pid))), 50);
  const [code] = await once(child, 'close').finally(() => clearInterval(sampler));
  if (code !== 0) throw new Error(`${label} failed:\n${stderr}`);
  const seconds = (performance.now() - start) / 1000;
  console.error(`${seconds.toFixed(2).padStart(8)} s  ${label}`);
  return { seconds, stdout, peakBytes };
}

/** `name` is both the namespace and the topic prefix. */
export function tailrace(bench: Bench, name: string, ...args: string[]): Promise<Run> {
  return run(`tailrace ${args[0]}`, process.execPath, tailraceCommand(bench, name, ...args));
}

/** Does the work while `tailrace up` runs some processors. */
export async function whileUp<T>(
  bench: Bench,
  name: string,
  only: string,
  work: () => Promise<T>,
): Promise<T> {
  const args = tailraceCommand(bench, name, 'up', '--only', only);
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'ignore', 'inherit'] });
  const exited = once(child, 'exit');
  try {
    return await Promise.race([work(), exited.then(() => Promise.reject(new Error('up stopped')))]);
  } finally {
    child.kill();
    await exited;
  }
}

export function nodePeer(name: string, ...args: string[]): Promise<Run> {
  return run(name, process.execPath, peerCommand(name, ...args));
}

export function tailraceCommand(bench: Bench, name: string, ...args: string[]): string[] {
  const servers = ['--kafka', bench.brokers.join(), '--redis', bench.redis.url];
  const names = ['--namespace', name, '--topic-prefix', name];
  const main = fileURLToPath(new URL('../cli/main.js', import.meta.url));
  return [main, ...args, ...servers, ...names];
}

export function peerCommand(name: string, ...args: string[]): string[] {
  return [fileURLToPath(new URL(`peers/${name}.js`, import.meta.url)), ...args];
}

/** Starts a Node program that says `serving URL` on stderr once it is ready. */
export function server(command: string[]): { url: Promise<string>; stop: () => Promise<unknown> } {
  const child = spawn(process.execPath, command, { stdio: ['ignore', 'ignore', 'pipe'] });
  const closed = once(child, 'close');
  let stderr = '';
  const url = new Promise<string>((resolve, reject) => {
    child.on('close', () => reject(new Error(`${command[0]} ended:\n${stderr}`)));
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      const found = /serving (\S+)\n/.exec((stderr += text));
      if (found) resolve(found[1]!);
    });
  });
  return { url, stop: () => (child.kill(), closed) };
}

function resident(pid: number | undefined): number {
  try {
    return 1024 * Number(/RssAnon:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1]);
  } catch {
    return 0;
  }
}
