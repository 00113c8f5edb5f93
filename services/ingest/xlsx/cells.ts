/** A cell as the text that it would be in a well-made CSV file, for the same layouts to read. */
import { MAX_CELL_LENGTH, unescaped, type SharedStrings } from './strings.ts';
import type { Look } from './styles.ts';

/** What a workbook's sheets share. */
export interface Conventions {
  strings: SharedStrings;
  looks: readonly Look[];
  /** Days count from 1904, as they did in Excel for Mac. */
  from1904: boolean;
  /** Its writer asks for it to be calculated on opening, as libraries that calculate nothing do. */
  uncalculated: boolean;
}

export interface StoredCell {
  type: string;
  style: number;
  value: string;
  hasFormula: boolean;
}

/** A cell with a `fault` has no value that can be trusted. */
export interface Cell {
  text: string;
  fault?: string;
}

const DAY = 86_400_000;
/** 31 December 9999. */
const LAST_DAY = 2_958_465;
const DIGITS = 15;

export function cellOf(stored: StoredCell, book: Conventions): Cell {
  const { type, style, value, hasFormula } = stored;
  if (hasFormula && type === 'n' && (value === '' || (book.uncalculated && value === '0'))) {
    const fault = 'is a formula with no saved result; open the workbook and save it again';
    return { text: '=', fault };
  }
  if (value === '') return { text: '' };
  switch (type) {
    case 'n':
      return numberCell(value, book.looks[style] ?? 'number', book.from1904);
    case 's':
      return textCell(book.strings.at(Number(value)));
    case 'str':
      return textCell(unescaped(value));
    case 'b':
      return { text: String(value === '1' || value === 'true') };
    case 'e':
      return { text: value.slice(0, 20), fault: `is the error ${value.slice(0, 20)}` };
    default:
      return textCell(value);
  }
}

function textCell(text: string | undefined): Cell {
  if (text === undefined) return { text: '?', fault: 'refers to text that the workbook lacks' };
  if (text.length <= MAX_CELL_LENGTH) return { text };
  return { text: text.slice(0, 60), fault: `is longer than ${MAX_CELL_LENGTH} characters` };
}

/** A spreadsheet means 15 digits, so 4.0999999999999996 is 4.1, and 1.23E+5 is 123000. */
function numberCell(value: string, look: Look, from1904: boolean): Cell {
  const number = Number(value);
  if (!Number.isFinite(number)) return textCell(value);
  if (Math.abs(number) >= 10 ** DIGITS) {
    const fault = `is a number of over ${DIGITS} digits, which a spreadsheet rounds; store it as text`;
    return { text: String(number), fault };
  }
  if ((look === 'date' || look === 'time') && number >= 0 && number <= LAST_DAY) {
    const iso = dateOf(number, from1904).toISOString();
    if (look === 'time' && number < 1) return { text: iso.slice(11, 19) };
    return { text: iso.replace(/T00:00:00\.000Z|(?:\.000)?Z/, '') };
  }
  if (!Number.isInteger(number)) return { text: String(Number(number.toPrecision(DIGITS))) };
  return { text: String(number).padStart(typeof look === 'number' && number >= 0 ? look : 0, '0') };
}

/** Day 60 is 29 February 1900, which never was, so the days before it count from a day later. */
function dateOf(days: number, from1904: boolean): Date {
  const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, days < 60 ? 31 : 30);
  return new Date(epoch + Math.round(days * DAY));
}
