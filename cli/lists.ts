/** A small file with a list of keywords on each line, as it is typed or saved from a spreadsheet. */
import { createReadStream } from 'node:fs';
import { textIn } from '../core/decoding.ts';
import { Failure, messageOf, UsageError } from '../core/errors.ts';
import { split } from '../services/ingest/table/dialect.ts';
import { warn } from './output.ts';

const MAX_MEBIBYTES = 16;
/** Of two that as many lines have, the earlier wins. */
const DELIMITERS = [',', ';', '\t', '|'];

/** Without the lists that are empty. The path `-` is standard input. */
export async function readLists(path: string): Promise<string[][]> {
  const text = await readText(path);
  // oxlint-disable-next-line no-control-regex
  if (/[\0-\x08]/.test(text)) throw new UsageError(`${path} is not text; save it as CSV`);
  const lines = text.split(/[\r\n]+/);
  const declared = /^"?sep=(.)/.exec(lines[0]!)?.[1];
  const delimiter = declared ?? usualDelimiter(lines);
  const rows = lines
    .slice(declared ? 1 : 0)
    .map((line) => split(line, { name: '', delimiter, quoting: 'loose' }).cells);
  // Lists that were typed into a sheet's first column are saved each as one quoted cell.
  const isColumn = rows.every(({ length }) => length === 1);
  return rows
    .map((cells) => (isColumn ? cells[0]!.split(delimiter) : cells))
    .map((cells) => cells.filter((cell) => cell.trim() !== ''))
    .filter(({ length }) => length > 0);
}

function usualDelimiter(lines: readonly string[]): string {
  const counts = DELIMITERS.map((mark) => lines.filter((line) => line.includes(mark)).length);
  return DELIMITERS[counts.indexOf(Math.max(...counts))]!;
}

async function readText(path: string): Promise<string> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  try {
    for await (const chunk of path === '-' ? process.stdin : createReadStream(path)) {
      chunks.push(chunk as Buffer);
      if ((bytes += (chunk as Buffer).length) > MAX_MEBIBYTES * 2 ** 20) break;
    }
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw new Failure(
      `cannot read ${path}: ${missing ? 'there is no such file' : messageOf(error)}`,
    );
  }
  if (bytes > MAX_MEBIBYTES * 2 ** 20) {
    throw new UsageError(`${path} is larger than ${MAX_MEBIBYTES} MiB; split it`);
  }
  return textIn(Buffer.concat(chunks), undefined, () =>
    warn(`${path} is not UTF-8, and is read as Windows-1252; if it is not that, save it as UTF-8`),
  );
}
