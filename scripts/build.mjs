// Compiles to dist/, and puts beside the code the files that it reads at run time.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { buildDashboard } from './build-dashboard.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });

const { status } = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc'], {
  stdio: 'inherit',
});
if (status !== 0) process.exit(status ?? 1);

for (const folder of ['core', 'schemas']) {
  cpSync(folder, `dist/${folder}`, {
    recursive: true,
    filter: (path) => statSync(path).isDirectory() || /\.(lua|avsc)$/.test(path),
  });
}
await buildDashboard();
chmodSync('dist/cli/main.js', 0o755);
writeFileSync('dist/.built', '');
