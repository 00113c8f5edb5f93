/**
 * Numbers ids from 0 in the order met, so that hot state can keep them in typed arrays. The ids stay
 * UTF-8 bytes in one buffer: as strings in a Map they took a fifth of a backfill's time, and several
 * times the memory.
 */
import type { Reader, Write } from '../store/store.ts';
import { grown } from './grown.ts';
import { hashPair, SEED } from './hash-pair.ts';
import { Pages } from './pages.ts';

const IDS_PER_PAGE = 128;
const LENGTH_BYTES = 2;
const SLOT = 3;
/** An id this short is its own two words, so finding it touches memory in one place only. */
const SHORT_ID = 7;

/** Holds the longest id that `LENGTH_BYTES` can count. */
const scratch = Buffer.allocUnsafeSlow(2 ** (8 * LENGTH_BYTES) - 1);

export class Dictionary {
  size = 0;
  /** Each id's length and then its bytes, which is also how a page is stored. */
  private text = new Uint8Array(1024);
  /** Where each id's entry starts in `text`, and where the last one ends. */
  private starts = new Uint32Array(64);
  /** Open-addressed and at most half full. A slot is an id's two words, then its number plus one. */
  private slots = new Int32Array(128 * SLOT);

  private constructor(private readonly pages: Pages) {}

  static async load(stored: Reader, key: string): Promise<Dictionary> {
    const dictionary = new Dictionary(new Pages(key, IDS_PER_PAGE));
    await dictionary.pages.load(stored, (page) => {
      for (let at = 0; at < page.length;) {
        const start = at + LENGTH_BYTES;
        dictionary.insert(page, start, (at = start + page.readUInt16LE(at)));
      }
    });
    return dictionary;
  }

  idOf(number: number): string {
    const [start, end] = [this.starts[number]! + LENGTH_BYTES, this.starts[number + 1]!];
    return Buffer.from(this.text.buffer, start, end - start).toString();
  }

  /** Gives a new id the next number. */
  numberOf(id: string): number {
    const length = encode(id);
    const known = this.find(scratch, 0, length);
    return known < 0 ? this.add(scratch, 0, length) : known;
  }

  /** The number of an id, or -1. */
  lookUp(id: string): number {
    const length = encode(id);
    return this.find(scratch, 0, length);
  }

  /** The number of the id in a range of bytes, or -1. */
  find(bytes: Uint8Array, start: number, end: number): number {
    const { slots } = this;
    const low = lowWord(bytes, start, end);
    const high = highWord(bytes, start, end);
    for (let at = this.home(low, high); slots[at + 2] !== 0; at = this.after(at)) {
      if (slots[at] !== low || slots[at + 1] !== high) continue;
      const number = slots[at + 2]! - 1;
      if (end - start <= SHORT_ID || this.spells(number, bytes, start, end)) return number;
    }
    return -1;
  }

  /** Numbers an id that `find` has not found. */
  add(bytes: Uint8Array, start: number, end: number): number {
    this.pages.touch(this.size);
    return this.insert(bytes, start, end);
  }

  save(): Write[] {
    const { text, starts } = this;
    return this.pages.save(this.size, (first, end) =>
      Buffer.from(text.subarray(starts[first], starts[end])),
    );
  }

  private insert(bytes: Uint8Array, start: number, end: number): number {
    const number = this.size++;
    let at = this.starts[number]!;
    const text = (this.text = grown(this.text, at + LENGTH_BYTES + end - start));
    text[at++] = end - start;
    text[at++] = (end - start) >> 8;
    for (let i = start; i < end; i++) text[at++] = bytes[i]!;
    this.starts = grown(this.starts, this.size + 1);
    this.starts[this.size] = at;

    if (this.size * 2 * SLOT > this.slots.length) {
      const old = this.slots;
      this.slots = new Int32Array(old.length * 2);
      for (let i = 0; i < old.length; i += SLOT) {
        if (old[i + 2] !== 0) this.place(old[i]!, old[i + 1]!, old[i + 2]!);
      }
    }
    this.place(lowWord(bytes, start, end), highWord(bytes, start, end), number + 1);
    return number;
  }

  private place(low: number, high: number, entry: number): void {
    const { slots } = this;
    let at = this.home(low, high);
    while (slots[at + 2] !== 0) at = this.after(at);
    slots[at] = low;
    slots[at + 1] = high;
    slots[at + 2] = entry;
  }

  private home(low: number, high: number): number {
    return (hashPair(low, high) & (this.slots.length / SLOT - 1)) * SLOT;
  }

  private after(at: number): number {
    return at + SLOT === this.slots.length ? 0 : at + SLOT;
  }

  /** For an id of the same length. */
  private spells(number: number, bytes: Uint8Array, start: number, end: number): boolean {
    let at = this.starts[number]! + LENGTH_BYTES;
    for (let i = start; i < end; i++) if (this.text[at++] !== bytes[i]) return false;
    return true;
  }
}

/** Puts an id in `scratch`, and returns its length. For ASCII, a loop beats the call into Node. */
function encode(id: string): number {
  for (let i = 0; i < id.length; i++) {
    const code = id.charCodeAt(i);
    if (code > 0x7f) return scratch.write(id);
    scratch[i] = code;
  }
  return id.length;
}

/** A short id's first four bytes, or a long id's hash. */
function lowWord(bytes: Uint8Array, start: number, end: number): number {
  let word = 0;
  if (end - start <= SHORT_ID) {
    for (let i = Math.min(end, start + 4) - 1; i >= start; i--) word = (word << 8) | bytes[i]!;
    return word;
  }
  for (let i = start; i < end; i++) {
    word = Math.imul(word ^ bytes[i]! ^ SEED, 0x5bd1e995);
    word ^= word >>> 15;
  }
  return word;
}

/** A short id's other bytes and its length, or a long id's length negated. */
function highWord(bytes: Uint8Array, start: number, end: number): number {
  if (end - start > SHORT_ID) return start - end;
  let word = 0;
  for (let i = start + 4; i < end; i++) word = (word << 8) | bytes[i]!;
  return (word << 3) | (end - start);
}
