/**
 * Cuts dblp's XML into its records before any parser sees them. An XML parser cannot go on after an
 * error, but dblp's records never nest, so the start of one ends a broken one before it.
 */
import { Cursor, type OnRecord } from '../text/cursor.ts';
import { BROKEN_OFF, MAX_RECORD_LENGTH, MAX_REJECT_LENGTH, TOO_LONG } from '../text/limits.ts';

export const RECORD_TYPES =
  'article|inproceedings|proceedings|book|incollection|phdthesis|mastersthesis|www|person|data';

const LANDMARK = new RegExp(
  String.raw`<(?:(/?)(${RECORD_TYPES}|dblp|dblpperson|homonyms)(?=[\s/>])|!--|!\[CDATA\[)`,
  'g',
);
const LONGEST_LANDMARK = 16;
/** Each also matches its own opening, so that many unclosed ones are still searched only once. */
const [COMMENT_END, CDATA_END] = [/-->|<!--/g, /\]\]>|<!\[CDATA\[/g];
const TAG_END = /[<>]/g;
/** Between records, this is what is left of one whose start tag is damaged or unknown. */
const REMAINS = /<title[\s>]|\skey\s*=/;

export class XmlRecords {
  /** The text ended inside a record or the root. */
  cutShort = false;
  /** The record now reported is in a list of namesakes, on the page of another person. */
  inHomonyms = false;
  readonly #onRecord: OnRecord;
  readonly #cursor = new Cursor();
  /** The type of the record that starts at the cursor. */
  #type: string | undefined;
  #searched = 0;
  #inRoot = false;
  /** The rest of a record that was already rejected for its length is passing. */
  #discarding = false;
  /** How much may wait for a landmark. Text that has once overrun is not gathered again. */
  #patience = MAX_RECORD_LENGTH;

  constructor(onRecord: OnRecord) {
    this.#onRecord = onRecord;
  }

  push(text: string): void {
    this.#cursor.append(text);
    while (this.#step(false));
    if (this.#cursor.remaining > this.#patience + LONGEST_LANDMARK) {
      this.#patience = MAX_REJECT_LENGTH;
      this.#pass(this.#cursor.remaining - LONGEST_LANDMARK);
    }
  }

  end(): void {
    while (this.#step(true));
    const rest = this.#cursor.peek(this.#cursor.remaining);
    const inTag = rest.lastIndexOf('<') > rest.lastIndexOf('>');
    this.cutShort = this.#inRoot || this.#type !== undefined || inTag;
    this.#pass(this.#cursor.remaining, BROKEN_OFF);
  }

  /** False when it needs more text. */
  #step(ended: boolean): boolean {
    const cursor = this.#cursor;
    const found = cursor.find(LANDMARK, this.#searched);
    if (!found) {
      this.#searched = Math.max(this.#searched, cursor.remaining - LONGEST_LANDMARK);
      return false;
    }
    const [landmark, slash, name] = found.match;
    const start = found.distance;
    const closer = name ? TAG_END : landmark === '<!--' ? COMMENT_END : CDATA_END;
    const close = cursor.find(closer, start + landmark.length);
    if (!close && !ended) {
      this.#searched = start;
      return false;
    }
    const isClosed = close?.match[0].endsWith('>') === true;
    const end = isClosed ? close.distance + close.match[0].length : start + landmark.length;

    if (name !== undefined) this.#meetTag(name, slash === '/', start, end);
    else if (this.#type !== undefined || !isClosed) this.#searched = end;
    else {
      this.#pass(start);
      cursor.take(end - start);
    }
    return true;
  }

  #meetTag(name: string, isEnd: boolean, start: number, end: number): void {
    const isRecord = !name.startsWith('dblp') && name !== 'homonyms';
    const isEmpty = this.#cursor.text[this.#cursor.at + end - 2] === '/';
    if (isRecord && isEnd) {
      this.#pass(end, name === this.#type ? null : undefined);
    } else {
      this.#pass(start);
      if (isRecord) [this.#type, this.#searched] = [name, end - start];
      else this.#cursor.take(end - start);
      if (isRecord && isEmpty) this.#pass(end - start, null);
      if (name === 'homonyms') this.inHomonyms = !isEnd && !isEmpty;
      else if (!isRecord) this.#inRoot = !isEnd && !isEmpty;
    }
    this.#discarding = false;
    this.#patience = MAX_RECORD_LENGTH;
  }

  /** Moves over a record or the text between two. A null `problem` says that the record is whole. */
  #pass(length: number, problem?: string | null): void {
    const cursor = this.#cursor;
    const { line } = cursor;
    const type = this.#type;
    const text = cursor.take(length);
    [this.#type, this.#searched] = [undefined, 0];
    if (this.#discarding || (type === undefined && !REMAINS.test(text))) return;
    if (length > MAX_RECORD_LENGTH) {
      this.#discarding = true;
      this.#onRecord(text.slice(0, MAX_REJECT_LENGTH), line, TOO_LONG);
    } else if (type === undefined) {
      const blankLines = text.slice(0, text.search(/\S/)).split('\n').length - 1;
      this.#onRecord(text.trim(), line + blankLines, "the record does not start as dblp's do");
    } else if (problem === null) this.#onRecord(text, line);
    else this.#onRecord(text.trimEnd(), line, problem ?? `the record has no </${type}>`);
  }
}
