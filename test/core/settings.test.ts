import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadSettings } from '../../core/settings.ts';
import { scratchFolder } from '../support/folders.ts';

function configFile(text: string) {
  const path = join(scratchFolder(), 'tailrace.config.json');
  writeFileSync(path, text);
  return path;
}

test('flags beat variables, which beat the file', async () => {
  const config = configFile('{"namespace": "file", "topicPrefix": "file", "kafka": "a:1, b:2"}');
  const env = { TAILRACE_NAMESPACE: 'variable', TAILRACE_TOPIC_PREFIX: 'variable' };
  expect(await loadSettings({ config, namespace: 'flag' }, env)).toMatchObject({
    namespace: 'flag',
    topicPrefix: 'variable',
    kafka: { brokers: ['a:1', 'b:2'] },
    redis: undefined,
    data: '.tailrace',
  });
});

test('a misspelt setting is named', async () => {
  await expect(loadSettings({ config: configFile('{"partitons": 4}') }, {})).rejects.toThrow(
    /"partitons"/,
  );
});

test('a broken file is not quoted, since it may hold a password', async () => {
  const loading = loadSettings({ config: configFile('{"redis": secret}') }, {});
  await expect(loading).rejects.toThrow(/json: not valid JSON$/);
});
