import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { available } from './requirement.ts';

export function hasOpenssl(): boolean {
  return available('openssl', !spawnSync('openssl', ['version']).error, 'apt-get install openssl');
}

/** Makes a self-signed certificate for 127.0.0.1 in the folder, and returns the PEM files' paths. */
export function makeCertificate(folder: string): { cert: string; key: string } {
  const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=test'.split(' ');
  const names = ['-addext', 'subjectAltName=IP:127.0.0.1'];
  execFileSync('openssl', [...request, ...names, '-keyout', key, '-out', cert], {
    stdio: 'ignore',
  });
  return { cert, key };
}
