/** Results as tables, JSON or CSV. Users' text stays text: it drives no terminal or spreadsheet. */
import { csvLine } from '../core/csv.ts';

export type Format = 'table' | 'json' | 'csv';

type Row = Record<string, unknown>;

/** `columns` are those of a list's rows, for when it has none. A file or pipe gets text as it is. */
export function render(result: unknown, format: Format, columns: readonly string[] = []): string {
  const { isTTY } = process.stdout;
  if (format === 'json') return `${isTTY ? shownJson(result) : JSON.stringify(result)}\n`;
  const lines = format === 'csv' ? csv(result, columns) : table(result);
  return lines.map((line) => `${isTTY ? printable(line) : line}\n`).join('');
}

/** A line for people on stderr, where it cannot get mixed into a result. */
export function warn(message: string): void {
  process.stderr.write(`${message.split('\n').map(printable).join('\n')}\n`);
}

/** Spells out control characters, which a terminal would otherwise obey. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) =>
    /\s/.test(character) ? ' ' : `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** JSON escapes only the first 32 of the control characters. */
function shownJson(result: unknown): string {
  return JSON.stringify(result ?? null, null, 2).replace(
    /[\x7f-\x9f]/g,
    (character) => `\\u00${character.charCodeAt(0).toString(16)}`,
  );
}

/** An object is its plain fields, one to a line, and then a section for each nested one. */
function table(result: unknown): string[] {
  if (isRows(result)) return grid(result);
  if (!isRow(result)) return result === '' ? [] : [cell(result) || '(none)'];
  const entries = Object.entries(result);
  const nested = entries.filter(([, value]) => isRows(value) || isRow(value));
  const plain = entries.filter((entry) => !nested.includes(entry));
  const width = Math.max(...plain.map(([name]) => name.length));
  const lines = [
    ...plain.map(([name, value]) => `${printable(name).padEnd(width)}  ${cell(value)}`.trimEnd()),
    ...nested.flatMap(([name, value]) => [
      '',
      printable(name),
      ...table(value).map((line) => line && `  ${line}`),
    ]),
  ];
  return plain.length > 0 ? lines : lines.slice(1);
}

function grid(rows: Row[]): string[] {
  const columns = columnsOf(rows).map((name) => {
    const numeric = rows.some((row) => typeof row[name] === 'number');
    const fractional = numeric && rows.some((row) => !Number.isInteger(row[name] ?? 0));
    const cells = [printable(name), ...rows.map((row) => cell(own(row, name), fractional))];
    const width = cells.reduce((widest, text) => Math.max(widest, text.length), 0);
    return cells.map((text) => (numeric ? text.padStart(width) : text.padEnd(width)));
  });
  return Array.from({ length: rows.length + 1 }, (_, line) =>
    columns
      .map((cells) => cells[line])
      .join('  ')
      .trimEnd(),
  );
}

function cell(value: unknown, fractional = !Number.isInteger(value)): string {
  if (typeof value === 'number' && fractional) {
    return value !== 0 && Math.abs(value) < 0.01 ? value.toPrecision(3) : value.toFixed(3);
  }
  return printable(flatten(value, ', '));
}

function csv(result: unknown, usualColumns: readonly string[]): string[] {
  const items: unknown[] = Array.isArray(result) ? result : result == null ? [] : [result];
  const rows = items.map((item) => (isRow(item) ? item : { value: item }));
  if (rows.length === 0) return usualColumns.length > 0 ? [csvLine(usualColumns)] : [];
  const columns = columnsOf(rows);
  return [columns, ...rows.map((row) => columns.map((name) => own(row, name)))].map((values) =>
    csvLine(values.map((value) => (typeof value === 'number' ? value : flatten(value, '|')))),
  );
}

function flatten(value: unknown, separator: string): string {
  if (value == null) return '';
  if (typeof value === 'string') return value;
  if (!Array.isArray(value) || value.some(isRow)) return JSON.stringify(value);
  return value.join(separator);
}

function columnsOf(rows: Row[]): string[] {
  return [...new Set(rows.flatMap((row) => Object.keys(row)))];
}

/** A column may be named by a user's text, such as `constructor`, and some rows may lack it. */
function own(row: Row, name: string): unknown {
  return Object.hasOwn(row, name) ? row[name] : undefined;
}

function isRow(value: unknown): value is Row {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isRows(value: unknown): value is Row[] {
  return Array.isArray(value) && value.length > 0 && value.every(isRow);
}
