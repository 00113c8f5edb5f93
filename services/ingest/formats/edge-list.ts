/**
 * Graphs as plain text that is no table: SNAP's edge lists, with their `#` comments, and adjacency
 * lists such as those of LDBC Graphalytics, where a line is a node and then its targets. Nothing in
 * an adjacency list says what it is, so that takes `--as links`.
 */
import { links } from '../../../schemas/links.ts';
import { linksLayout } from '../layouts/links.ts';
import { warnOfRewrittenIds } from '../table/bind.ts';
import { isNumber } from '../table/layout.ts';
import { matchNames, usualWidth } from '../table/match.ts';
import {
  assertWanted,
  attempt,
  draining,
  rejected,
  skipped,
  type Format,
  type Outcome,
  type Reader,
} from './format.ts';
import { Lines } from '../text/lines.ts';

/** A Markdown fence counts as one. */
const COMMENT = /^\s*(?:[#%]|```)/;
const SNAP_HEADING = /FromNodeId|Nodes:\s*\d+\s+Edges:/i;
/** What a reject keeps of its file, so that its line can be read again alone. */
const HEADINGS = {
  'an edge list': '# FromNodeId ToNodeId',
  'an adjacency list': '# Adjacency list',
};
/** Below this share of lines with the usual width, the others are no mistakes. */
const REGULAR = 0.8;

export const edgeList: Format = (sample, context) => {
  const lines = sample.split('\n', 1000).filter((line) => line.trim() !== '');
  const comments = lines.filter((line) => COMMENT.test(line));
  const isSnap = comments.some((line) => SNAP_HEADING.test(line));
  if (context.options.columns || !(isSnap || context.options.kind === links)) return undefined;

  if (lines[0] === HEADINGS['an adjacency list']) return reader('an adjacency list', adjacent);

  const body = lines.filter((line) => !COMMENT.test(line));
  const isTable = body.filter((line) => /[,;|"]/.test(line)).length * 2 > body.length;
  const rows = body.map(cellsOf);
  if (isTable || (rows[0] && matchNames(linksLayout, rows[0]))) return undefined;

  const width = usualWidth(rows) || 2;
  const isRegular = rows.filter(({ length }) => length === width).length >= rows.length * REGULAR;
  if (!isSnap && !isRegular && rows.flat().every((cell) => /^\d+$/.test(cell))) {
    return reader('an adjacency list', adjacent);
  }
  if (!isSnap && (comments.length === 0 || width !== 2)) return undefined;
  assertWanted([links], 'an edge list', context);
  if (width > 2) context.warn('edges have no weight or time, so only two columns are read');
  warnOfRewrittenIds(
    'node',
    rows.flatMap((cells) => cells.slice(0, 2)),
    context.warn,
  );
  return reader('an edge list', edge(Math.max(2, width), headingIn(sample)));
};

/** The line that names the columns, or else the one that counts the nodes; 0 for neither. */
function headingIn(sample: string): number {
  const lines = sample.split('\n', 1000);
  const lineOf = (heading: RegExp): number => 1 + lines.findIndex((line) => heading.test(line));
  return lineOf(/FromNodeId/i) || lineOf(SNAP_HEADING);
}

type ReadLine = (cells: string[], line: number, text: string) => Outcome[];

/** Words above the line of the heading are a title. */
function edge(width: number, heading: number): ReadLine {
  return (cells, line, text) => {
    if (line < heading && !cells.every(isNumber)) return [skipped(links, line, text)];
    if (cells.length === width) return [attempt(links, line, text, link, cells)];
    const found = `${cells.length} ${cells.length === 1 ? 'field' : 'fields'}`;
    return [rejected(links, line, text, `the row has ${found}, not ${width}`)];
  };
}

/** A node without targets is linked to itself, which makes it a node and adds no edge. */
const adjacent: ReadLine = ([from, ...targets], line, text) =>
  (targets.length > 0 ? targets : [from!]).map((to) =>
    attempt(links, line, text, link, [from!, to]),
  );

function link([from, to]: string[]): object {
  return links.read({ from, to });
}

function cellsOf(line: string): string[] {
  return line.trim().split(/\s+/);
}

function reader(format: keyof typeof HEADINGS, read: ReadLine): Reader {
  const outcomes: Outcome[] = [];
  const lines = new Lines((text, line, problem) => {
    if (problem !== undefined) outcomes.push(rejected(links, line, text, problem));
    else if (text.trim() !== '' && !COMMENT.test(text)) {
      for (const outcome of read(cellsOf(text), line, text)) outcomes.push(outcome);
    }
  });
  return {
    format,
    kinds: [links],
    heading: HEADINGS[format],
    ...draining(lines, outcomes),
  };
}
