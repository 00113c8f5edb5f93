/** Python peers. Each set of packages is installed once, into a venv of its own in the cache folder. */
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { run, type Run } from './programs.ts';

const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'tailrace');
/** The scripts are run from the source tree, and this module from dist/bench. */
const PEERS = new URL('../../bench/peers/', import.meta.url);

/** Runs bench/peers/NAME.py. `packages` are pip's requirements; installing them is not timed. */
export async function pythonPeer(
  name: string,
  packages: string[],
  ...args: string[]
): Promise<Run> {
  const script = fileURLToPath(new URL(`${name}.py`, PEERS));
  return run(name, await pythonWith(packages), ['-B', script, ...args]);
}

async function pythonWith(packages: string[]): Promise<string> {
  const digest = createHash('sha256').update(packages.join(' ')).digest('hex').slice(0, 12);
  const venv = join(CACHE, `venv-${digest}`);
  const [python, finished] = [join(venv, 'bin', 'python'), join(venv, 'installed.txt')];
  if (existsSync(finished)) return python;

  await run('python3 -m venv', 'python3', ['-m', 'venv', '--clear', venv]);
  await run(`pip install ${packages.join(' ')}`, python, ['-m', 'pip', 'install', ...packages]);
  await writeFile(finished, `${packages.join('\n')}\n`);
  return python;
}
