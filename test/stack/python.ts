/** Python with packages. Each set is installed once, into a venv of its own in the cache folder. */
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { CACHE } from './maven.ts';

/** `packages` are pip's requirements. Resolves to the interpreter's path. */
export async function pythonWith(packages: string[]): Promise<string> {
  const digest = createHash('sha256').update(packages.join(' ')).digest('hex').slice(0, 12);
  const venv = join(CACHE, `venv-${digest}`);
  const [python, finished] = [join(venv, 'bin', 'python'), join(venv, 'installed.txt')];
  if (existsSync(finished)) return python;

  process.stderr.write(`Installing ${packages.join(' ')} into ${venv}\n`);
  await promisify(execFile)('python3', ['-m', 'venv', '--clear', venv]);
  await promisify(execFile)(python, ['-m', 'pip', 'install', '--quiet', ...packages]);
  await writeFile(finished, `${packages.join('\n')}\n`);
  return python;
}
