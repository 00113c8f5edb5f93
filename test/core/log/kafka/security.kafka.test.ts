import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, inject, it } from 'vitest';
import { Failure, Unavailable } from '../../../../core/errors.ts';
import { openKafkaLog } from '../../../../core/log/kafka/kafka-log.ts';
import type { KafkaOptions } from '../../../../core/log/kafka/options.ts';
import { hasOpenssl } from '../../../stack/certificate.ts';
import { LOGIN, type SecureKafka, startSecureKafka } from '../../../stack/kafka-secure.ts';
import { AT_ONCE } from '../log-contract.ts';
import { batchOf, valuesOf } from '../records.ts';

describe.runIf(inject('kafka') && hasOpenssl())('the Kafka log over TLS and SASL', () => {
  let server: SecureKafka;
  let options: Required<Pick<KafkaOptions, 'brokers' | 'tls' | 'sasl'>>;

  beforeAll(async () => {
    server = await startSecureKafka();
    options = {
      brokers: server.brokers,
      tls: { ca: readFileSync(server.ca, 'utf8') },
      sasl: { mechanism: 'plain', ...LOGIN },
    };
  });
  afterAll(() => server.stop());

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
