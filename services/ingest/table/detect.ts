/**
 * Finds a table's dialect and layout together: the right delimiter is the one under which the rows
 * make sense. Evidence is taken in order of strength, and a table that leaves doubt is refused.
 */
import { UsageError } from '../../../core/errors.ts';
import { fileNameOf, Unrecognised, type Context } from '../formats/format.ts';
import { layouts } from '../layouts/all.ts';
import { plainLayout } from '../layouts/plain.ts';
import { bind, widthOf, type Binding } from './bind.ts';
import type { Division, SampleRow } from './division.ts';
import { IGNORED, isBlank, spelling, type Layout } from './layout.ts';
import { matchNames, matchShape, usualWidth, type Match } from './match.ts';

/** A header may stand under this many rows of titles and notes. */
const MAX_PREAMBLE = 20;
const JUDGED_ROWS = 200;

interface Candidate extends Match {
  header?: SampleRow | undefined;
}

export interface Table<Divided = Division> extends Candidate, Binding {
  division: Divided;
  /** A header that would have the columns read as they are now. */
  names: readonly string[];
}

/** One sort of evidence: the ways in which it would read these rows as this layout. */
type Evidence = (layout: Layout, rows: SampleRow[], division: Division) => Candidate[];

/** `start` is the table's first text, for a refusal to quote. */
export function detectTable<Divided extends Division>(
  divisions: readonly Divided[],
  start: string,
  context: Context,
): Table<Divided> {
  const { options, source, previous } = context;
  const known = layouts.filter(({ kind }) => !options.kind || kind === options.kind);
  if (options.kind && known.length === 0) known.push(plainLayout(options.kind));
  const expected = (layout: Layout): boolean =>
    Boolean(options.kind ?? options.columns) || layout.fileName.test(fileNameOf(source));
  if (options.columns) assertColumns(options.columns, known);

  const evidence = options.columns ? [byColumns(options.columns)] : [byHeader];
  if (!options.columns) {
    if (previous?.columns) evidence.push(byColumns(previous.columns));
    evidence.push(byShape);
    if (options.kind && !source.inFolder) evidence.push(byPosition);
  }

  const readings = divisions.map((division) => ({ division, rows: division.rows(JUDGED_ROWS) }));
  for (const judge of evidence) {
    const [best] = readings
      .flatMap(({ division, rows }) =>
        known.flatMap((layout) => judge(layout, rows, division)).map((c) => ({ ...c, division })),
      )
      .filter(({ vague, layout }) => !vague || expected(layout))
      .sort((a, b) => b.score - a.score || +expected(b.layout) - +expected(a.layout));
    if (!best) continue;
    const body = best.division.rows().filter(({ line }) => line > (best.header?.line ?? 0));
    const names = options.columns ?? best.header?.cells ?? best.columns;
    const binding = bind(best, names, cellsOf(body), best.division, context);
    return { ...best, ...binding, names: matchNames(best.layout, names) ? names : best.columns };
  }

  const shown = JSON.stringify(start.trimStart().split('\n', 1)[0]!.slice(0, 60));
  throw new Unrecognised(
    `cannot tell what events it holds (it starts ${shown})`,
    options.columns
      ? `its rows do not have the ${options.columns.length} columns that --columns names`
      : `name the kind and the columns, as in ${exampleFor(known[0] ?? layouts[0]!)}`,
  );
}

const byHeader: Evidence = (layout, rows, { delimiter }) => {
  for (const [i, header] of rows.slice(0, MAX_PREAMBLE + 1).entries()) {
    const match = matchNames(layout, header.cells);
    if (!match) continue;
    if (delimiter === '') return [{ ...match, header }];
    // Prose may have a header's words in it, or quote one, but no table follows.
    const body = cellsOf(rows.slice(i + 1));
    const fitting = body.filter(widthOf(layout, match.columns, body, delimiter));
    if ((i === 0 && delimiter !== ' ') || fitting.length * 2 > body.length) {
      return [{ ...match, header }];
    }
  }
  return [];
};

const byShape: Evidence = (layout, rows, { delimiter }) => {
  if (unknownHeader(rows)) return [];
  return layout.shapes
    .map((shape) => matchShape(layout, shape, cellsOf(rows), delimiter))
    .filter(({ score }) => score > 0.5)
    .map((match) => ({ ...match, vague: match.vague || delimiter === ' ' }));
};

/** The kind is given, so its usual order holds unless the header says otherwise. */
const byPosition: Evidence = (layout, rows, { delimiter }) => {
  const header = unknownHeader(rows);
  const contradicts = (name: string, field: string): boolean =>
    Object.entries(layout.columns).some(
      ([other, { names }]) => other !== field && names.includes(spelling(name)),
    );
  return layout.shapes
    .map((shape) => ({ ...matchShape(layout, shape, cellsOf(rows), delimiter), header }))
    .filter(({ columns }) => columns.length === usualWidth(cellsOf(rows)))
    .filter(({ columns }) => !header?.cells.some((name, i) => contradicts(name, columns[i]!)));
};

function byColumns(names: readonly string[]): Evidence {
  return (layout, rows, division) => {
    const match = matchNames(layout, names);
    if (!match) return [];
    const columns = names.map((_, i) => match.columns[i] ?? IGNORED);
    const fitsWidth = widthOf(layout, columns, cellsOf(rows), division.delimiter);
    const share = cellsOf(rows).filter(fitsWidth).length / rows.length;
    const header = byHeader(layout, rows, division)[0]?.header ?? unknownHeader(rows);
    return share >= 0.5 ? [{ ...match, columns, header, score: match.score + share }] : [];
  };
}

/** A row of names above rows with digits in them, which must be neither read nor guessed past. */
function unknownHeader(rows: SampleRow[]): SampleRow | undefined {
  const width = usualWidth(cellsOf(rows));
  const [first, ...body] = rows.filter(({ cells }) => cells.length === width && !isTitle(cells));
  const hasValue = ({ cells }: SampleRow): boolean => cells.some((cell) => /^\s*-?\d/.test(cell));
  if (!first || hasValue(first)) return undefined;
  return body.length === 0 || body.some(hasValue) ? first : undefined;
}

/** A spreadsheet pads a title to the table's width. */
function isTitle(cells: string[]): boolean {
  return cells.filter((cell) => !isBlank(cell)).length < 2;
}

function assertColumns(names: readonly string[], known: readonly Layout[]): void {
  if (known.some((layout) => matchNames(layout, names))) return;
  const needs = known
    .filter((layout) => !layout.join)
    .map((layout) => `${layout.kind.name} need ${required(layout).join(',')}`);
  throw new UsageError(`--columns ${names.join(',')} makes no event: ${needs.join('; ')}`);
}

function exampleFor(layout: Layout): string {
  return `--as ${layout.kind.name} --columns ${required(layout).join(',')},- (a - ignores a column)`;
}

function required({ columns }: Layout): string[] {
  return Object.keys(columns).filter((field) => columns[field]!.required);
}

function cellsOf(rows: SampleRow[]): string[][] {
  return rows.map(({ cells }) => cells);
}
