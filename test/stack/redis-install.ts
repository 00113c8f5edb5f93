/** Finds Redis on the PATH, or unpacks Debian's packages into the user's cache, without root. */
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { homedir, machine } from 'node:os';
import { delimiter, join } from 'node:path';

const PACKAGES = ['redis-server', 'redis-tools', 'libjemalloc2', 'liblzf1', 'libatomic1'];

/** An environment whose PATH has `redis-server` and `redis-cli` 7 or later, if one can be had. */
export function redisEnvironment(): NodeJS.ProcessEnv | undefined {
  if (runsRedis(process.env)) return process.env;

  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'tailrace');
  const root = join(cache, 'redis');
  try {
    if (!existsSync(root)) unpack(cache, root);
  } catch {
    // Either this is no Debian, or another test file got there first. The check below tells which.
  }
  const env = {
    ...process.env,
    PATH: [join(root, 'usr/bin'), process.env.PATH].join(delimiter),
    LD_LIBRARY_PATH: join(root, `usr/lib/${machine()}-linux-gnu`),
  };
  return runsRedis(env) ? env : undefined;
}

function runsRedis(env: NodeJS.ProcessEnv): boolean {
  return ['redis-server', 'redis-cli'].every((program) => {
    const { status, stdout } = spawnSync(program, ['--version'], { env, encoding: 'utf8' });
    return status === 0 && Number(/(\d+)\.\d+\.\d+/.exec(stdout)?.[1]) >= 7;
  });
}

function unpack(cache: string, root: string): void {
  mkdirSync(cache, { recursive: true });
  const cwd = mkdtempSync(join(cache, 'download-'));
  try {
    execFileSync('apt-get', ['download', ...PACKAGES], { cwd, stdio: 'ignore', timeout: 90_000 });
    for (const archive of readdirSync(cwd)) execFileSync('dpkg', ['-x', archive, 'root'], { cwd });
    renameSync(join(cwd, 'root'), root);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
