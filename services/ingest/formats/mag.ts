/** One file of the Microsoft Academic Graph: tab-separated, with no header and no quoting. */
import { basename, dirname } from 'node:path';
import { badValue } from '../../../core/events/fields.ts';
import { articles, authors, venues } from '../../../schemas/bibliography.ts';
import { MagJoin } from '../joins/mag.ts';
import { cellsOf, columnsOf, TABLES, UNUSED_TABLES } from '../mag/tables.ts';
import type { Cells, Table, TableName } from '../mag/tables.ts';
import { usualWidth } from '../table/match.ts';
import { attempt, rejected, skipped, Unrecognised, type Format, type Outcome } from './format.ts';
import { Lines, NO_LINE_END } from '../text/lines.ts';

/** `Papers.txt`, `Papers.txt.3.gz`, `Papers_part03.tsv`, and `Papers.txt.aa` as `split` writes it. */
const FILE_NAME =
  /^([a-z]+)([._-](?:part[._-]?)?\d+)?(?:\.txt|\.tsv)?(\.(?!gz$)(?:\d+|[a-z]{2}))?(?:\.gz)?$/i;
const IDS = ['id', 'author', 'reference', 'field'];
const DIGITS = /^\d+$/;
/** Some exports add a header. */
const HEADER = /^\s*[a-z]+_?id\s*(?:\t|$)/i;

const EVENTS: Partial<Record<TableName, (cells: Cells) => object>> = {
  Authors: ({ id, name, papers, citations }) =>
    authors.read({ id, name, sourceArticles: papers, sourceCitations: citations }),
  Journals: ({ name }) => venues.read({ name, type: 'journal' }),
  ConferenceSeries: ({ name }) => venues.read({ name, type: 'conference' }),
};

export const mag: Format = (sample, context) => {
  const { name, isPart } = tableOf(context.source.name);
  if (name === undefined || context.options.columns) return undefined;
  const start = sample.split('\n', 200).filter((line) => line.trim() !== '');
  const rows = start.filter((line) => /^ *\d+ *\t/.test(line)).map((line) => line.split('\t'));
  if (rows.length * 2 < start.length) {
    if (!name.startsWith('Paper') || !start.every((line) => /^"?\d/.test(line))) return undefined;
    throw new Unrecognised(
      `Microsoft Academic's ${name} has ids of plain digits, tabs and no quoting, and this does not`,
      'use the file as published, or name its --columns',
    );
  }
  if (!(name in TABLES)) {
    throw new Unrecognised(`Microsoft Academic's ${name} table is not used`, 'leave it out');
  }

  const table = name as TableName;
  const { kind = articles, layouts }: Table = TABLES[table];
  const columns = columnsOf(table, usualWidth(rows));
  if (!columns) {
    // Other data has files of authors and journals too.
    if (!table.startsWith('Paper') || usualWidth(rows) < layouts[0]!.length / 2) return undefined;
    throw new Unrecognised(
      `it has ${usualWidth(rows)} columns, and Microsoft Academic's ${table} has ${layouts.map(({ length }) => length).join(' or ')}`,
      'the layouts of 2018, 2020 and 2021 can be read',
    );
  }
  const wanted = context.options.kind;
  if (wanted && wanted !== kind && wanted !== articles) return undefined;
  const hold =
    !wanted || wanted === articles ? context.joins.of(MagJoin).open(table, context) : undefined;
  const eventOf = !wanted || wanted === kind ? EVENTS[table] : undefined;
  const ids = IDS.filter((column) => columns.includes(column));

  function outcomeOf(text: string, line: number): Outcome | undefined {
    const values = text.split('\t');
    if (values.length !== columns!.length) {
      return unfit(text, line, `the row has ${values.length} fields, not ${columns!.length}`);
    }
    const cells = cellsOf(columns!, values);
    const bad = ids.find((column) => !DIGITS.test(cells[column] ?? ''));
    if (bad) return unfit(text, line, badValue(bad, cells[bad] ?? '', 'is not all digits').message);
    hold?.(cells, line, text);
    return eventOf && attempt(kind, line, text, eventOf, cells);
  }

  function unfit(text: string, line: number, problem: string): Outcome {
    return HEADER.test(text) ? skipped(kind, line, text) : rejected(kind, line, text, problem);
  }

  const outcomes: Outcome[] = [];
  let cutShort = false;
  const lines = new Lines((text, line, problem) => {
    if (text.trim() === '') return;
    const outcome = problem ? rejected(kind, line, text, problem) : outcomeOf(text, line);
    if (outcome) outcomes.push(outcome);
  });
  return {
    format: `Microsoft Academic's ${table} table`,
    kinds: [kind],
    read(text) {
      lines.push(text);
      return outcomes.splice(0);
    },
    end(cut) {
      const last = lines.unfinished;
      // A part that was split off by size may end in half an id, which looks like a whole one.
      cutShort = last !== '' && (cut || isPart || last.split('\t').length < columns.length);
      if (last !== '' && !cutShort) context.warn(NO_LINE_END);
      lines.end(cutShort);
      return outcomes.splice(0);
    },
    isCutShort: () => cutShort,
  };
};

/** Spark writes a table as a folder of its name, with files such as `part-00000` in it. */
function tableOf(path: string): { name: string | undefined; isPart: boolean } {
  const inFolder = /^part-\d/.test(basename(path));
  const [, stem = '', before, after] =
    FILE_NAME.exec(basename(inFolder ? dirname(path) : path)) ?? [];
  const names = [...Object.keys(TABLES), ...UNUSED_TABLES];
  const name = names.find((candidate) => candidate.toLowerCase() === stem.toLowerCase());
  return { name, isPart: inFolder || Boolean(before ?? after) };
}
