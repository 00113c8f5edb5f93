/** A body may be a file as Windows saved it. An answer has no place for a warning, so nothing is guessed. */
import { isUtf8 } from 'node:buffer';
import { assertEncoding, textIn } from '../../core/decoding.ts';

/** Recodes UTF-16, and a body that is not UTF-8 if its charset is named. Any other is left be. */
export function inUtf8(body: Buffer, contentType = ''): Buffer {
  const isWide =
    body[0] === 0 || body[1] === 0 || /^(?:fffe|feff)/.test(body.toString('hex', 0, 2));
  if (isWide) return Buffer.from(textIn(body));
  const charset = /;\s*charset="?([\w-]+)/i.exec(contentType)?.[1];
  if (charset === undefined || /^utf-?8$/i.test(charset) || isUtf8(body)) return body;
  assertEncoding(charset);
  return Buffer.from(textIn(body, charset));
}
