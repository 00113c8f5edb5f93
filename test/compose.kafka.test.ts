import { exec, spawnSync } from 'node:child_process';
import { appendFileSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { parse } from 'yaml';
import { freePort } from './stack/ports.ts';
import { hasRedis } from './stack/redis.ts';
import { available } from './stack/requirement.ts';
import { MAIN, Tailrace } from './support/command.ts';
import { useRedis } from './support/stores.ts';
import { until } from './support/until.ts';

const kafka = inject('kafka');
const services = Object.values(
  parse(readFileSync('docker-compose.yml', 'utf8'), { merge: true }).services,
);
const unescaped = (text: string) => text.replaceAll('$$', '$');
const compose = ['docker compose', 'docker-compose'].find(
  (command) => spawnSync(`${command} version`, { shell: true }).status === 0,
);

test.runIf(available('Compose', Boolean(compose), 'install docker-compose'))(
  'Compose accepts the file',
  () => {
    const { status, stderr } = spawnSync(`${compose} config --quiet`, {
      shell: true,
      encoding: 'utf8',
    });
    expect(status, stderr).toBe(0);
  },
);

test('every service has a health check, and no port is open beyond loopback', () => {
  for (const { healthcheck, ports = [] } of services) {
    expect(healthcheck.test).toBeTruthy();
    for (const port of ports) expect(port).toMatch(/^127\.0\.0\.1:/);
  }
});

describe.runIf(kafka && hasRedis())("the containers' commands, run as plain processes", () => {
  const redis = useRedis();

  test('become healthy, and take a new line of ratings.csv to the views', async () => {
    const tailrace = Tailrace.onServers(kafka!, redis().url);
    const ours = services.filter(({ build }) => build);
    symlinkSync(MAIN, join(tailrace.folder, 'tailrace'));
    const env = Object.assign(tailrace.env, {
      PATH: `${tailrace.folder}:${tailrace.env.PATH}`,
      TAILRACE_HTTP_PORT: String(await freePort()),
    });
    const isHealthy = ({ healthcheck }) =>
      new Promise((resolve) =>
        exec(unescaped(healthcheck.test), { env, cwd: tailrace.folder }, (error) =>
          resolve(!error),
        ),
      );
    const aggregate = ours.find(({ command }) => command.includes('aggregate'));
    expect(await isHealthy(aggregate)).toBe(false);

    const file = join(tailrace.folder, 'ratings.csv');
    writeFileSync(file, '');
    const running = ours.map(({ entrypoint = ['tailrace'], command }) => {
      const [program, ...args] = [...entrypoint, ...command].map(unescaped);
      return tailrace.spawn(program!, ...args);
    });
    for (const service of ours) await until(() => isHealthy(service));
    appendFileSync(file, '42,318,4.5\n');
    await until(async () => (await tailrace.json('query', 'title', '318')).average === 4.5);

    const url = `http://127.0.0.1:${env.TAILRACE_HTTP_PORT}/v1/query/title?id=318`;
    const token = readFileSync(join(tailrace.folder, 'token'), 'utf8').trim();
    expect((await fetch(url)).status).toBe(401);
    expect((await fetch(url, { headers: { authorization: `Bearer ${token}` } })).status).toBe(200);
    for (const { stop } of running) expect(await stop('SIGTERM')).toMatchObject({ code: 0 });
  });
});
