/**
 * Bytes to text, for every format. Whatever program saved the file, the text that comes out has no
 * byte-order mark and ends its lines with `\n`.
 */
import { decoderFor, type Decoder } from '../../../core/decoding.ts';
import { withHead } from '../input/head.ts';

const GUESSED =
  'text that is not UTF-8 is read as Windows-1252; name another code page with --encoding';

export async function* decode(
  chunks: AsyncIterable<Buffer>,
  encoding: string | undefined,
  warn: (warning: string) => void,
): AsyncGenerator<string, void> {
  let decoder: Decoder | undefined;
  let afterReturn = false;
  for await (const chunk of withHead(chunks, 4)) {
    decoder ??= decoderFor(chunk, encoding, () => warn(GUESSED));
    let text = decoder(chunk);
    if (text === '') continue;
    if (afterReturn && text.startsWith('\n')) text = text.slice(1);
    afterReturn = text.endsWith('\r');
    if (text.includes('\r')) text = text.replace(/\r\n?/g, '\n');
    // Files that were joined end to end have a mark at each seam.
    yield text.replaceAll('\uFEFF', '');
  }
  if (decoder) yield decoder(null).replaceAll('\uFEFF', '');
}
