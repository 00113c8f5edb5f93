/** A real Redis on a loopback port, in a folder of its own. Each test file starts its own. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { freePort } from './ports.ts';
import { redisEnvironment } from './redis-install.ts';
import { available } from './requirement.ts';

export interface RedisServer {
  url: string;
  port: number;
  /** What `redis-cli` prints for this command, without the last newline. */
  cli(...args: string[]): Promise<string>;
  /** Stops the server and removes its data, unless that is in a folder of the caller's. */
  stop(signal?: NodeJS.Signals): Promise<void>;
}

export interface RedisOptions {
  port?: number;
  /** Where the data lives, so that a later server can find it. */
  folder?: string;
  /** Lines of redis.conf, such as `appendonly yes`. Without any, nothing is saved to disk. */
  config?: string[];
  sentinel?: boolean;
}

const REMEDY = 'install Redis 7 or later (apt-get install redis-server, or brew install redis)';

let env: NodeJS.ProcessEnv | undefined;

export function hasRedis(): boolean {
  env ??= redisEnvironment();
  return available('Redis', env !== undefined, REMEDY);
}

export async function startRedis(options: RedisOptions = {}): Promise<RedisServer> {
  env ??= redisEnvironment();
  if (!env) throw new Error(`cannot start Redis: ${REMEDY}`);

  const port = options.port ?? (await freePort());
  const folder = options.folder ?? (await mkdtemp(join(tmpdir(), 'tailrace-redis-')));
  const config = [`port ${port}`, 'bind 127.0.0.1', 'save ""', ...(options.config ?? [])];
  await writeFile(join(folder, 'redis.conf'), config.join('\n') + '\n');

  const mode = options.sentinel ? ['--sentinel'] : [];
  const server = spawn('redis-server', [join(folder, 'redis.conf'), ...mode], { cwd: folder, env });
  const exited = once(server, 'close');
  const kill = (): void => void server.kill();
  process.once('exit', kill);

  async function stop(signal?: NodeJS.Signals): Promise<void> {
    process.off('exit', kill);
    server.kill(signal);
    await exited;
    if (!options.folder) await rm(folder, { recursive: true, force: true });
  }

  let output = '';
  const ready = new Promise<boolean>((resolve) => {
    for (const stream of [server.stdout, server.stderr]) {
      stream.on('data', (chunk) => {
        output = output.slice(-4000) + String(chunk);
        if (/Ready to accept connections|Sentinel ID is/.test(output)) resolve(true);
      });
    }
  });
  if (!(await Promise.race([ready, exited.then(() => false)]))) {
    await stop();
    // Someone else may take a free port before Redis binds it.
    if (!options.port && output.includes('Address already in use')) return startRedis(options);
    throw new Error(`Redis did not start:\n${output}`);
  }

  async function cli(...args: string[]): Promise<string> {
    const { stdout } = await promisify(execFile)('redis-cli', ['-p', String(port), ...args], {
      env,
      maxBuffer: Infinity,
    });
    return stdout.replace(/\n$/, '');
  }

  return { url: `redis://127.0.0.1:${port}`, port, cli, stop };
}
