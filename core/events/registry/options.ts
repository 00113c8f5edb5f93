import { unescape } from 'node:querystring';
import { UsageError } from '../../errors.ts';
import type { KafkaOptions } from '../../log/kafka/options.ts';

export interface RegistryOptions {
  /** Holds no credentials, so messages may show it. */
  url: string;
  /** `USER:PASSWORD`, for basic authentication. */
  auth?: string;
  tls?: KafkaOptions['tls'];
  /** How long an answer may take. 10 s when absent. */
  timeoutMs?: number;
}

/** `none` says that no producer has a registry, where an absent setting leaves that open. */
export type RegistrySetting = RegistryOptions | 'none' | undefined;

export function registrySetting(
  text: string | undefined,
  auth: string | undefined,
  tls: RegistryOptions['tls'],
): RegistrySetting {
  if (!text) return undefined;
  if (text === 'none') return text;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // A password with a bare "/", "?" or "#" would pass for a path, and be shown with it.
  if (
    !url ||
    !/^https?:$/.test(url.protocol) ||
    /[?#@,]/.test(text.replace(/^[^/]*\/\/[^/?#]*@/, ''))
  ) {
    throw new UsageError(
      'give the schema registry as one http(s) URL, like http://localhost:8081, with any ' +
        'USER:PASSWORD@ percent-encoded; or as none',
    );
  }
  const inUrl = url.username === '' ? undefined : `${url.username}:${url.password}`;
  return {
    url: url.origin + url.pathname.replace(/\/+$/, ''),
    auth: inUrl === undefined ? auth : unescape(inUrl),
    tls,
  };
}
