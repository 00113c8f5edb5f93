/**
 * Cuts JSON into its records, however they are laid out: one a line, indented, in arrays, or in the
 * `results` of an API's pages. Commas between records are not checked, so excerpts of an array work.
 */
import { Cursor, type OnRecord } from '../text/cursor.ts';
import { BROKEN_OFF, MAX_REJECT_LENGTH } from '../text/limits.ts';
import { Extent, UNPAIRED } from './extent.ts';
import { MAX_RESUMPTION_LENGTH, resumption } from './resumption.ts';

const PAGE_START = /^\{\s*"(?:meta|group_by|results)"/;
const PAGE_RESULTS = /"results"\s*:\s*\[$/;
const PAGE_HEAD_LENGTH = 64;
const LINE_END = /\n/g;

interface Damage {
  text: string;
  line: number;
  problem: string;
  end: RegExp;
  /** How much at the cursor is known not to hold the end. */
  searched: number;
}

export class JsonRecords {
  /** The text ended inside a record, an array or a page. */
  cutShort = false;
  readonly #onRecord: OnRecord;
  readonly #cursor = new Cursor();
  #record: Extent | undefined;
  #damage: Damage | undefined;
  #openArrays = 0;
  #page: 'results' | 'tail' | undefined;
  /** The last whole record and its indentation, which show what the next will look like. */
  #model = '';
  #modelIndent = 0;
  #indent = 0;
  #inMargin = true;

  constructor(onRecord: OnRecord) {
    this.#onRecord = onRecord;
  }

  push(text: string): void {
    this.#cursor.append(text);
    while (this.#step(false));
  }

  end(): void {
    while (this.#step(true));
    this.cutShort ||= this.#openArrays > 0;
  }

  /** False when it needs more text. */
  #step(ended: boolean): boolean {
    if (this.#damage) return this.#passDamage(this.#damage, ended);
    if (this.#record) return this.#readRecord(this.#record, ended);
    const char = this.#cursor.peek(1);
    if (char === '') return false;
    if (char === '{') this.#record = new Extent();
    else if (char <= ' ' || ',[]'.includes(char)) this.#passPunctuation(char);
    else this.#startDamage('the record is not a JSON object');
    return true;
  }

  #passPunctuation(char: string): void {
    this.#cursor.take(1);
    if (char === '\n') [this.#indent, this.#inMargin] = [0, true];
    else if (char > ' ') this.#inMargin = false;
    else if (this.#inMargin) this.#indent++;
    if (char === '[') this.#openArrays++;
    else if (char === ']') this.#closeArrays(1);
    if (char === ']' && this.#page === 'results') {
      // What follows the results is scanned as an object of its own, and dropped.
      this.#page = 'tail';
      this.#record = Extent.withinObject();
    }
  }

  #closeArrays(count: number): void {
    if (count > 0) this.#openArrays = Math.max(0, this.#openArrays - count);
  }

  #readRecord(record: Extent, ended: boolean): boolean {
    const cursor = this.#cursor;
    const stop = record.scan(cursor.text, cursor.at, this.#openArrays === 0);
    if (stop === 'more' && !ended) return false;
    if (stop === 'list') {
      const head = cursor.peek(record.length);
      if (!PAGE_START.test(head) || !PAGE_RESULTS.test(head.slice(-PAGE_HEAD_LENGTH))) return true;
      cursor.take(record.length);
      [this.#page, this.#openArrays] = ['results', 1];
    } else if (stop !== 'closed') {
      this.#startDamage(stop === 'more' ? UNPAIRED.problem : stop.problem);
    } else if (this.#page === 'tail') cursor.take(record.length);
    else {
      const { line } = cursor;
      this.#model = cursor.take(record.length);
      this.#modelIndent = this.#indent;
      this.#onRecord(this.#model, line);
    }
    if (this.#page === 'tail') {
      this.cutShort ||= stop === 'more';
      this.#page = undefined;
    }
    this.#record = undefined;
    this.#inMargin = false;
    return true;
  }

  #startDamage(problem: string): void {
    const cursor = this.#cursor;
    const isObject = cursor.peek(1) === '{';
    const end = this.#model
      ? resumption(this.#model, this.#modelIndent)
      : isObject
        ? resumption(cursor.peek(this.#record!.length), this.#indent)
        : LINE_END;
    this.#damage = { text: '', line: cursor.line, problem, end, searched: 1 };
  }

  #passDamage(damage: Damage, ended: boolean): boolean {
    const cursor = this.#cursor;
    const found = cursor.find(damage.end, damage.searched);
    const waiting = !found && !ended;
    const passed = found?.distance ?? cursor.remaining - (ended ? 0 : 2 * MAX_RESUMPTION_LENGTH);
    if (passed > 0) {
      damage.text += cursor.take(passed).slice(0, MAX_REJECT_LENGTH - damage.text.length);
      damage.searched = MAX_RESUMPTION_LENGTH;
    }
    if (waiting) return false;
    // A file of lines that ends in a line break has a bad last line, and no sign of having had more.
    const isLine = !damage.text.trimEnd().includes('\n') && cursor.text.endsWith('\n');
    const brokenOff = !found && damage.text.startsWith('{') && !isLine;
    this.cutShort ||= brokenOff;
    this.#damage = undefined;
    if (!damage.text.startsWith('{')) {
      this.#closeArrays(damage.text.split(']').length - damage.text.split('[').length);
    }
    const isCause = brokenOff && damage.problem === UNPAIRED.problem;
    this.#onRecord(damage.text.trimEnd(), damage.line, isCause ? BROKEN_OFF : damage.problem);
    return true;
  }
}
