/**
 * Says what went wrong between us and Redis, and whether trying again may help. The driver's error
 * is never attached as a cause: it carries the command, and that may be AUTH.
 */
import { Failure, messageOf, Unavailable } from '../../errors.ts';
import { type Address, placeOf } from './address.ts';

/** Redis would not let this user run a command or touch a key. */
export class Denied extends Failure {}

/** A key holds another type than the command works on. */
export class WrongType extends Failure {}

export function isOutOfMemory(error: unknown): boolean {
  return codeOf(messageOf(error)) === 'OOM';
}

export function explain(error: unknown, address: Address): Failure {
  if (error instanceof Failure) return error;
  const place = placeOf(address);
  const redis = `Redis at ${place}`;
  const message = messageOf(error);
  const { name, code = '' } = error as NodeJS.ErrnoException;

  if (address.mode === 'cluster' && ['ASK', 'MOVED', 'TRYAGAIN'].includes(codeOf(message))) {
    return new Unavailable(`${redis} is moving these keys to another node; try again shortly`);
  }
  if (name !== 'ReplyError') {
    if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY|^ERR_(O?SSL|TLS)/.test(code)) {
      return new Failure(`TLS with ${redis} failed (${code}); check the URL and the certificates`);
    }
    if (/WRONGPASS|NOAUTH/.test(message)) {
      return new Failure(
        `Sentinel at ${place} refused the login; check sentinelPassword in the URL`,
      );
    }
    if (message.includes('No such master')) {
      return new Failure(`Sentinel at ${place} knows no primary of that name; check the URL`);
    }
    return new Unavailable(`cannot reach ${redis}; is it running?`);
  }

  switch (codeOf(message)) {
    case 'WRONGPASS':
    case 'NOAUTH':
      return new Failure(`${redis} refused the login; check the user and password in the URL`);
    case 'NOPERM':
      return new Denied(`${redis} denied a request (${message}); widen this user's ACL`);
    case 'WRONGTYPE':
      return new WrongType('a key has the wrong type');
    case 'MOVED':
      return new Failure(`${redis} is part of a cluster; use redis+cluster://${place}`);
    case 'OOM':
      return new Unavailable(`${redis} is out of memory; raise maxmemory or drop a processor`);
    case 'LOADING':
      return new Unavailable(`${redis} is loading its data; try again shortly`);
    case 'READONLY':
      return new Unavailable(
        `${redis} is a read-only replica; wait for the failover or use the primary`,
      );
    case 'BUSY':
    case 'CLUSTERDOWN':
    case 'MASTERDOWN':
    case 'MISCONF':
    case 'NOREPLICAS':
      return new Unavailable(`${redis} cannot serve just now (${message})`);
  }
  if (message.includes('max number of clients')) {
    return new Unavailable(`${redis} has too many clients; raise maxclients`);
  }
  if (/user executing the script|ACL failure/.test(message)) {
    return new Denied(`${redis} denied a request (${message}); widen this user's ACL`);
  }
  // Redis quotes the arguments of a command that it does not know.
  return new Failure(`${redis} refused a request: ${message.replace(/, with args .*/s, '')}`);
}

/** The first word of Redis's error, past what a transaction or the driver has put before it. */
function codeOf(message: string): string {
  return /^(?:EXECABORT .*because of: |Too many Cluster .*Error: )?(\w+)/.exec(message)?.[1] ?? '';
}
