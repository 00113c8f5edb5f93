/**
 * The index holds distinct keyword sets, not items, since thousands of films share one. A set is
 * stored as its keywords in order, each as two bytes of length and its UTF-8, and then a length of
 * zero. Sets can so be strung together, and compared with a query without decoding them.
 */
import { hash } from 'node:crypto';

export class KeywordSet {
  /** 96 bits of the content's digest. */
  readonly name: string;

  constructor(readonly bytes: Buffer) {
    this.name = hash('sha256', bytes, 'base64url').slice(0, 16);
  }

  static of(keywords: Iterable<string>): KeywordSet {
    const sorted = [...new Set(keywords)].sort();
    const length = sorted.reduce((sum, keyword) => sum + 2 + Buffer.byteLength(keyword), 2);
    const bytes = Buffer.allocUnsafe(length);
    let at = 0;
    for (const keyword of sorted) {
      const written = bytes.write(keyword, at + 2);
      at = bytes.writeUInt16LE(written, at) + written;
    }
    bytes.writeUInt16LE(0, at);
    return new KeywordSet(bytes);
  }

  static split(strung: Buffer | null | undefined): KeywordSet[] {
    const sets: KeywordSet[] = [];
    for (let start = 0, at = 0; strung && at < strung.length;) {
      const length = strung.readUInt16LE(at);
      at += 2 + length;
      if (length === 0) sets.push(new KeywordSet(strung.subarray(start, (start = at))));
    }
    return sets;
  }

  keywords(): string[] {
    const keywords: string[] = [];
    for (let at = 0, length; (length = this.bytes.readUInt16LE(at)) > 0;) {
      keywords.push(this.bytes.toString('utf8', at + 2, (at += 2 + length)));
    }
    return keywords;
  }
}

/**
 * What stands for a set in its buckets: 31 bits of its name. A serial number would be as short, but
 * would depend on the order of events. The few sets that share an address are stored together, and
 * a lookup that wants one of them merely gets the others as candidates too.
 */
export function addressOf(name: string): number {
  return Buffer.from(name, 'base64url').readUInt32LE() >>> 1;
}
