/**
 * Times as tables spell them, in milliseconds. A time without a zone is UTC, so that a file gives
 * the same events on every machine. `Date.parse` is no help: it guesses, and in the local zone.
 */
import { badValue } from '../../../core/events/fields.ts';
import { Unreadable } from '../input/source.ts';
import type { DateOrder } from '../options.ts';
import type { ColumnSample } from './layout.ts';
import { plainNumber } from './plain-number.ts';

/** As seconds this is the year 5138; as milliseconds, 1973. */
const FIRST_MILLISECONDS = 1e11;
const DAY = 86_400_000;
const MONTHS = ['january', 'february', 'march', 'april', 'may', 'june', 'july'].concat(
  'august',
  'september',
  'october',
  'november',
  'december',
);

const NUMBER = /^[+-]?\d+(?:[.,]\d+)?(?:e[+-]?\d+)?$/i;
const GROUPED = /^\d{1,3}([,.'\s])\d{3}(?:\1\d{3})+(?:[.,]0{1,2})?$/;
/** A spreadsheet's day from 1982 to 2036, or YYYYMMDD. */
const LIKE_A_DATE = /^(?:[34]\d{4}(?:[.,]\d+)?|(?:19|20)\d\d[01]\d[0-3]\d)$/;
const EITHER_ORDER = /^(?<first>\d\d?)[/-](?<second>\d\d?)[/-](?<year>\d{4})/;
const DATES = [
  /^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)/,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)$/,
  /^(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4})/,
  /^(?<day>\d\d?)[ -](?<month>[a-z]{3,9})\.?[ -](?<year>\d{4})/i,
  /^(?<month>[a-z]{3,9})\.? (?<day>\d\d?),? (?<year>\d{4})/i,
  EITHER_ORDER,
];
const CLOCK =
  /^(?:T|,? )(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s?([ap]m)? ?(?:Z|UTC|GMT)?(?:([+-])(\d\d):?(\d\d)?)?$/i;

/** Whether a cell could be nothing but a time: a date, or a count since 1973. */
export function isTime(cell: string): boolean {
  const text = cell.trim();
  if (NUMBER.test(text)) return decimal(text) >= 1e8;
  return GROUPED.test(text) || DATES.some((date) => date.test(text));
}

/** As milliseconds these would all fall in early 1970. */
export function looksLikeSeconds(time: unknown): boolean {
  return typeof time !== 'object' && Number(time) >= 1e8 && Number(time) < 1e10;
}

/** Only under such a header is 43894 a spreadsheet's day, and 20200304 a date. */
export function holdsDates(header: string): boolean {
  return /date|day/.test(header);
}

/** Throws `Unreadable` if the column has dates such as 03/04/2020 and nothing to settle them. */
export function timeReader(column: ColumnSample): (cell: string) => number | null {
  const { field, header } = column;
  const order = column.dateOrder ?? orderOf(column);
  const dated = holdsDates(header);
  if (!dated) warnOfDates(column);
  const dayZero = column.from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);

  return (cell) => {
    const count = dated ? undefined : plainNumber(cell);
    if (count !== undefined) return fromCount(count);
    const text = cell.trim();
    if (text === '') return null;
    if (dated && /^\d{5}(?:[.,]\d+)?$/.test(text)) {
      return Math.round(dayZero + decimal(text) * DAY);
    }
    if (NUMBER.test(text) && !(dated && text.length === 8)) return fromCount(decimal(text));
    if (GROUPED.test(text)) return fromCount(Number(text.replace(/[.,]0{1,2}$|\D/g, '')));
    if (!order && isAmbiguous(text)) throw badValue(field, cell, AMBIGUOUS);
    const time = fromDate(text, order);
    if (Number.isNaN(time)) throw badValue(field, cell, 'is not a time such as 2020-03-04T12:30');
    return time;
  };
}

/** As seconds these all fall in 1970. A test file may mean just that, so they are still read so. */
function warnOfDates({ field, cells, warn }: ColumnSample): void {
  const times = cells.map((cell) => cell.trim()).filter((text) => text !== '');
  if (times.length === 0 || !times.every((text) => LIKE_A_DATE.test(text))) return;
  warn(
    `${field} ${times[0]} is read as seconds; if it is a date, call its column "date" in the header or in --columns`,
  );
}

const AMBIGUOUS = 'could be day or month first; say which with --date-order dmy or mdy';

function orderOf({ field, cells }: ColumnSample): DateOrder | undefined {
  const dates = cells.map((cell) => EITHER_ORDER.exec(cell.trim())?.groups ?? {});
  const dayFirst = dates.some(({ first }) => Number(first) > 12);
  const monthFirst = dates.some(({ second }) => Number(second) > 12);
  if (dayFirst !== monthFirst) return dayFirst ? 'dmy' : 'mdy';
  const doubtful = cells.find((cell) => isAmbiguous(cell.trim()));
  if (doubtful) throw new Unreadable(badValue(field, doubtful, AMBIGUOUS).message);
  return undefined;
}

function isAmbiguous(text: string): boolean {
  const { first, second } = EITHER_ORDER.exec(text)?.groups ?? {};
  return Number(first) <= 12 && Number(second) <= 12 && Number(first) !== Number(second);
}

function decimal(text: string): number {
  return Number(text.includes(',') ? text.replace(',', '.') : text);
}

export function fromCount(count: number): number {
  return Math.round(Math.abs(count) < FIRST_MILLISECONDS ? count * 1000 : count);
}

/** NaN unless the text is a day of the calendar, with or without a time of day. */
function fromDate(text: string, order: DateOrder | undefined): number {
  const match = DATES.find((date) => date.test(text))?.exec(text);
  if (!match) return NaN;
  const { year, first, second, ...parts } = match.groups!;
  const dayFirst = order ? order === 'dmy' : Number(first) > 12;
  const day = Number(parts.day ?? (dayFirst ? first : second));
  const month = monthIndex(parts.month ?? (dayFirst ? second! : first!));
  const date = new Date(0);
  date.setUTCFullYear(Number(year), month, day);
  if (date.getUTCMonth() !== month || date.getUTCDate() !== day) return NaN;
  return date.getTime() + sinceMidnight(text.slice(match[0].length));
}

function monthIndex(month: string): number {
  return (
    (Number(month) || MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1) - 1
  );
}

function sinceMidnight(text: string): number {
  if (text === '') return 0;
  const match = CLOCK.exec(text);
  if (!match) return NaN;
  const [, h, m, s = '0', half, sign, zoneHours = '0', zoneMinutes = '0'] = match;
  if (Number(h) > (half ? 12 : 23) || Number(m) > 59 || decimal(s) >= 61) return NaN;
  const hours = half ? (Number(h) % 12) + (/p/i.test(half) ? 12 : 0) : Number(h);
  const offset = (sign === '-' ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  return Math.round(((hours * 60 + Number(m) - offset) * 60 + decimal(s)) * 1000);
}
