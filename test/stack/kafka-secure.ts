/** A broker with a second listener, which demands TLS and a login by PLAIN or SCRAM. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { makeCertificate } from './certificate.ts';
import { type KafkaServer, startKafka } from './kafka.ts';
import { freePort } from './ports.ts';

export const LOGIN = { username: 'tester', password: 'right-password' };
const MODULES = 'org.apache.kafka.common.security';

export interface SecureKafka extends KafkaServer {
  /** The path of the certificate to trust. */
  ca: string;
}

/** Its `brokers` name the secure listener. */
export async function startSecureKafka(version?: string): Promise<SecureKafka> {
  const folder = mkdtempSync(join(tmpdir(), 'tailrace-tls-'));
  const { key, cert } = makeCertificate(folder);
  const pems = [key, cert].map((path) => readFileSync(path, 'utf8'));
  writeFileSync(join(folder, 'keystore'), pems.join(''));

  const port = await freePort();
  const scram = `${MODULES}.scram.ScramLoginModule required;`;
  const server = await startKafka({
    version,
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
  return {
    ...server,
    brokers: [`127.0.0.1:${port}`],
    ca: cert,
    stop: () => server.stop().finally(() => rmSync(folder, { recursive: true, force: true })),
  };
}
