import { Failure } from '../errors.ts';

/** A keyspace holds something that its processor cannot have meant. The log can put that right. */
export function damaged(keyspace: string, what: string): Failure {
  return new Failure(`${what}; run \`tailrace rebuild ${keyspace}\``);
}
