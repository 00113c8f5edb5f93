// Installs and builds, so that `npm start` and `npm test` each work in a fresh clone.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';

/** @param {string} path */
const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  const { status } = spawnSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', {
    shell: true,
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * When anything under a path last changed. A folder's own time shows a file that was removed.
 * @param {string} path
 * @returns {number}
 */
function newest(path) {
  const inside = statSync(path).isDirectory() ? readdirSync(path) : [];
  return Math.max(modified(path), ...inside.map((name) => newest(`${path}/${name}`)));
}

// A build empties dist/, from under any `tailrace` that is running, so it is done only if need be.
const sources = readdirSync('.').filter((name) => !/^(\.|dist$|node_modules$)/.test(name));
if (modified('dist/.built') < Math.max(...sources.map(newest))) await import('./build.mjs');
