/** Bearer tokens. Digests are compared, so the time taken tells nothing of a token or its length. */
import { createHash, timingSafeEqual } from 'node:crypto';
import type { onRequestHookHandler } from 'fastify';
import type { HttpSettings } from '../../core/http-settings.ts';
import { Refusal } from './failures.ts';

/** With no token set, all may read and write. With either, each request needs one. */
export function requireToken(
  to: 'read' | 'write',
  { token, readToken }: HttpSettings,
): onRequestHookHandler[] {
  if (!token && !readToken) return [];
  const [full, readOnly] = [token, readToken].map((secret) => (secret ? digest(secret) : null));

  const check: onRequestHookHandler = ({ headers }, _, done) => {
    const given = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
    if (!given) return done(new Refusal(401, 'send the header "Authorization: Bearer TOKEN"'));
    const offered = digest(given);
    const [writes, reads] = [full, readOnly].map((one) => one && timingSafeEqual(one, offered));
    if (writes || (reads && to === 'read')) return done();
    done(reads ? new Refusal(403, 'this token only reads') : new Refusal(401, 'wrong token'));
  };
  return [check];
}

function digest(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}
