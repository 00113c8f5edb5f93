/**
 * Which characters a file's bytes are, whatever program saved it. A byte-order mark decides first,
 * then the encoding that the user names, then what the bytes themselves show.
 */
import { isUtf8 } from 'node:buffer';
import { UsageError } from './errors.ts';

/** Takes the next bytes, or null at the end. Holds back what later bytes could change. */
export type Decoder = (bytes: Buffer | null) => string;

/** UTF-8's accents and punctuation. As Windows-1252 they are `Ã©` and `â€™`, which nobody writes. */
const UTF8_AMID_WESTERN = /([\xc2\xc3][\x80-\xbf]|\xe2[\x80-\xbf]{2})/;
const [LF, CR] = [0x0a, 0x0d];
/** A longer line is judged in pieces. */
const MAX_HELD_BYTES = 16 * 1024;
const XML_DECLARATION = /^<\?xml[^>]*\sencoding=["']([\w-]+)/;

export function assertEncoding(label: string): void {
  try {
    new TextDecoder(label);
  } catch {
    throw new UsageError(`there is no encoding "${label}"; try utf-8, windows-1251 or shift_jis`);
  }
}

/** All of a small file, without its byte-order mark. */
export function textIn(bytes: Buffer, encoding?: string, warn: () => void = () => {}): string {
  const decoder = decoderFor(bytes, encoding, warn);
  return (decoder(bytes) + decoder(null)).replace(/^\uFEFF/, '');
}

/** `head` is the first 4 bytes or more. `warn` is called once if it falls back on Windows-1252. */
export function decoderFor(head: Buffer, encoding: string | undefined, warn: () => void): Decoder {
  const [a, b, c] = head;
  if (a === 0xff && b === 0xfe) return named('utf-16le');
  if (a === 0xfe && b === 0xff) return named('utf-16be');
  const markedUtf8 = a === 0xef && b === 0xbb && c === 0xbf;
  if (encoding !== undefined && !markedUtf8) return named(encoding);
  const wide = unmarkedUtf16(head);
  if (wide) return named(wide);
  const declared = declaredIn(head);
  if (declared === undefined || declared.startsWith('utf-')) return utf8OrWestern(warn);
  // An editor that saves Latin-1 as UTF-8 leaves the declaration as it was.
  return declared === 'windows-1252' ? utf8OrWestern(() => {}) : named(declared);
}

/** In UTF-16 every ASCII character has a zero byte, always on the same side. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const start = head.subarray(0, 256);
  const zerosAt = (side: number): number =>
    start.filter((b, i) => b === 0 && i % 2 === side).length;
  const [before, after] = [zerosAt(0), zerosAt(1)];
  if (Math.abs(after - before) <= start.length / 8) return undefined;
  return after > before ? 'utf-16le' : 'utf-16be';
}

/** The encoding that an XML declaration names, if it is a known one. */
function declaredIn(head: Buffer): string | undefined {
  const label = XML_DECLARATION.exec(head.toString('latin1', 0, 200))?.[1];
  try {
    return label && new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

function named(encoding: string): Decoder {
  const decoder = new TextDecoder(encoding);
  // Only in streaming mode does Node 20 tell Windows-1252 from Latin-1.
  return (bytes) => (bytes ? decoder.decode(bytes, { stream: true }) : decoder.decode());
}

/** Decides line by line, since the first accent may come late, or from another program's edit. */
function utf8OrWestern(warn: () => void): Decoder {
  const western = named('windows-1252');
  let held: Buffer = Buffer.alloc(0);
  let warned = false;

  function decodeLine(line: Buffer): string {
    if (isUtf8(line)) return line.toString();
    if (!warned && !line.includes(0)) warn();
    warned = true;
    return line
      .toString('latin1')
      .split(UTF8_AMID_WESTERN)
      .map((part, i) =>
        i % 2 ? Buffer.from(part, 'latin1').toString() : western(Buffer.from(part, 'latin1')),
      )
      .join('');
  }

  return (chunk) => {
    const all = held.length === 0 && chunk ? chunk : Buffer.concat(chunk ? [held, chunk] : [held]);
    const bytes = all.subarray(0, chunk ? settled(all) : all.length);
    held = all.subarray(bytes.length);
    if (isUtf8(bytes)) return bytes.toString();
    const lines = bytes.toString('latin1').split(/(?<=[\r\n])/);
    return lines.map((line) => decodeLine(Buffer.from(line, 'latin1'))).join('');
  };
}

/** The length up to the first accent of a last line, whose rest may yet show that it is not UTF-8. */
function settled(bytes: Buffer): number {
  let accent = bytes.length;
  for (let at = bytes.length - 1; at >= 0 && bytes[at] !== LF && bytes[at] !== CR; at--) {
    if (bytes.length - at > MAX_HELD_BYTES) return wholeCharacters(bytes);
    if (bytes[at]! >= 0x80) accent = at;
  }
  return accent;
}

/** The length without a last UTF-8 sequence that may go on in the next chunk. */
function wholeCharacters(bytes: Buffer): number {
  for (let at = bytes.length - 1; at >= Math.max(0, bytes.length - 3); at--) {
    if (bytes[at]! < 0x80) break;
    if (bytes[at]! >= 0xc0) return at;
  }
  return bytes.length;
}
