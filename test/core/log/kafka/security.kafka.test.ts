import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, inject, it } from 'vitest';
import { Failure, Unavailable } from '../../../../core/errors.ts';
import { openKafkaLog } from '../../../../core/log/kafka/kafka-log.ts';
import type { KafkaOptions } from '../../../../core/log/kafka/options.ts';
import { type KafkaServer, startKafka } from '../../../stack/kafka.ts';
import { freePort } from '../../../stack/ports.ts';
import { available } from '../../../stack/requirement.ts';
import { AT_ONCE } from '../log-contract.ts';
import { batchOf, valuesOf } from '../records.ts';

const found = !spawnSync('openssl', ['version']).error;
const runnable = inject('kafka') && available('openssl', found, 'apt-get install openssl');
const LOGIN = { username: 'tester', password: 'right-password' };
const MODULES = 'org.apache.kafka.common.security';

describe.skipIf(!runnable)('the Kafka log over TLS and SASL', () => {
  let folder: string;
  let server: KafkaServer;
  let options: Required<Pick<KafkaOptions, 'brokers' | 'tls' | 'sasl'>>;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'tailrace-tls-'));
    const request = 'req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=test';
    const names = ['-addext', 'subjectAltName=IP:127.0.0.1'];
    execFileSync('openssl', [...request.split(' '), ...names], { cwd: folder, stdio: 'ignore' });
    const [key, ca] = ['key', 'cert'].map((name) => readFileSync(join(folder, name), 'utf8'));
    writeFileSync(join(folder, 'keystore'), `${key}${ca}`);

    const port = await freePort();
    const scram = `${MODULES}.scram.ScramLoginModule required;`;
    server = await startKafka({
      listener: { name: 'SECURE', protocol: 'SASL_SSL', port },
      properties: {
        'ssl.keystore.type': 'PEM',
        'ssl.keystore.location': join(folder, 'keystore'),
        'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512',
        'listener.name.secure.plain.sasl.jaas.config': `${MODULES}.plain.PlainLoginModule required user_${LOGIN.username}="${LOGIN.password}";`,
        'listener.name.secure.scram-sha-256.sasl.jaas.config': scram,
        'listener.name.secure.scram-sha-512.sasl.jaas.config': scram,
      },
      formatArguments: [256, 512].flatMap((bits) => [
        '--add-scram',
        `SCRAM-SHA-${bits}=[name=${LOGIN.username},password=${LOGIN.password}]`,
      ]),
    });
    options = {
      brokers: [`127.0.0.1:${port}`],
      tls: { ca },
      sasl: { mechanism: 'plain', ...LOGIN },
    };
  });
  afterAll(async () => {
    await server.stop();
    rmSync(folder, { recursive: true });
  });

  async function refusalOf(changes: Partial<KafkaOptions>): Promise<string> {
    const error: unknown = await openKafkaLog({ ...options, ...changes }).catch((e: unknown) => e);
    expect(error).toBeInstanceOf(Failure);
    expect(error).not.toBeInstanceOf(Unavailable);
    return (error as Failure).message;
  }

  describe.each(['plain', 'scram-sha-256', 'scram-sha-512'] as const)('%s', (mechanism) => {
    it('appends and fetches', async () => {
      const log = await openKafkaLog({ ...options, sasl: { mechanism, ...LOGIN } });
      const start = { topic: mechanism, partition: 0, offset: 0 };
      await log.ensureTopics([mechanism], 1);
      await log.append(start, batchOf('private'));
      expect(valuesOf((await log.fetch([start], AT_ONCE))[0]!.batches)).toEqual(['private']);
      await log.close();
    });

    it('fails for good on a wrong password', async () => {
      expect(await refusalOf({ sasl: { mechanism, ...LOGIN, password: 'wrong' } })).toBe(
        `Kafka at ${options.brokers[0]} refused the login; check the mechanism, user and password`,
      );
    });
  });

  it('refuses a certificate that it does not trust', async () => {
    expect(await refusalOf({ tls: {} })).toContain('self-signed certificate');
  });

  it.each(['tls', 'sasl'])('hints at the settings when %s is left out', async (setting) => {
    const opening = openKafkaLog({ ...options, [setting]: undefined });
    await expect(opening).rejects.toThrow('other TLS or SASL settings');
  });
});
