/** The package as its users get it. These install from the registry, so `npm test` leaves them out. */
import { execFile } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { Tailrace } from '../support/command.ts';
import { until } from '../support/until.ts';

const sources = {
  async 'npm pack'(folder: string) {
    const pack = ['pack', '--json', '--ignore-scripts', '--pack-destination', folder];
    const { stdout } = await promisify(execFile)('npm', pack);
    return join(folder, JSON.parse(stdout)[0].filename);
  },
  /** This installs the last commit, and not the working tree. */
  'a git URL': async () => `git+${pathToFileURL(resolve('.'))}`,
};

test.each(Object.keys(sources))('installed from %s, outside the checkout', async (source) => {
  const user = new Tailrace();
  const { folder } = user;
  async function run(program: string, ...args: string[]) {
    const { code, stdout, stderr } = await user.spawn(program, ...args).exited;
    expect(code, `${program} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
    return stdout;
  }
  const npx = (...args: string[]) => run('npx', '--no-install', 'tailrace', ...args);
  writeFileSync(join(folder, 'package.json'), '{"private": true, "type": "module"}');
  await run('npm', 'install', '--prefer-offline', await sources[source](folder), '@types/node@20');

  writeFileSync(join(folder, 'ratings.csv'), 'user,title,rating\nu,318,4\n');
  await npx('ingest', 'ratings.csv');
  expect(JSON.parse(await npx('query', 'title', '318', '--json'))).toMatchObject({ average: 4 });

  copyFileSync('test/package/consumer.ts', join(folder, 'consumer.ts'));
  const strictly = ['--strict', '--module', 'nodenext', '--target', 'es2022', '--types', 'node'];
  await run(resolve('node_modules/.bin/tsc'), ...strictly, 'consumer.ts');
  expect(await run(process.execPath, 'consumer.js')).toBe('3 1 true\n');

  // This is the program that npx runs. Through npx, a signal would reach only its shell.
  const demo = user.spawn(join(folder, 'node_modules/.bin/tailrace'), 'demo', '--port', '0');
  const [url] = await until(() =>
    /http:\/\/127\.0\.0\.1:\d+/.exec(demo.output.stderr + demo.output.stdout),
  );
  const page = await (await fetch(url)).text();
  const script = await fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)![1], url));
  expect(script.headers.get('content-type')).toMatch(/javascript/);
  await until(async () => (await (await fetch(`${url}/v1/query/top-titles`)).json()).length > 0);
  expect(await demo.stop('SIGINT')).toMatchObject({ code: 0 });
});
