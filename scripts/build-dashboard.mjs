// Bundles the dashboard into dist/dashboard/, with the licences of the packages that go into it.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bundleAsync } from 'lightningcss';
import { build } from 'rolldown';

const SOURCE = 'services/api/dashboard';
const BUILT = 'dist/dashboard';
const FONT = '@fontsource-variable/inter';

export async function buildDashboard() {
  const { output } = await build({
    input: `${SOURCE}/main.tsx`,
    tsconfig: `${SOURCE}/tsconfig.json`,
    output: { dir: BUILT, minify: true },
  });

  // Not minified, which would shorten the colours that the charts extend with an opacity.
  const styles = await bundleAsync({
    filename: `${SOURCE}/styles/main.css`,
    resolver: {
      resolve: (path, from) => join(path.startsWith('.') ? dirname(from) : 'node_modules', path),
    },
  });
  writeFileSync(`${BUILT}/main.css`, styles.code);

  for (const name of ['index.html', 'icon.svg']) {
    copyFileSync(`${SOURCE}/${name}`, `${BUILT}/${name}`);
  }
  for (const subset of ['latin', 'latin-ext']) {
    const font = `node_modules/${FONT}/files/inter-${subset}-wght-normal.woff2`;
    copyFileSync(font, `${BUILT}/${subset}.woff2`);
  }

  const bundled = output[0].moduleIds.flatMap((id) => /node_modules.([\w-]+)/.exec(id)?.[1] ?? []);
  writeFileSync(`${BUILT}/licences.txt`, [...new Set(bundled), FONT].map(licenceOf).join('\n\n'));
}

/** @param {string} name */
function licenceOf(name) {
  const folder = `node_modules/${name}`;
  const file = readdirSync(folder).find((candidate) => /^licen[sc]e/i.test(candidate));
  if (!file) throw new Error(`${name} goes into the dashboard, but has no licence file`);
  return `${name}\n\n${readFileSync(join(folder, file), 'utf8')}`;
}
