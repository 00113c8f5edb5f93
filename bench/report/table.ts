/** Figures as a Markdown table, laid out as the docs' formatter would. */
import { rounded, times } from './numbers.ts';
import { median, ratioOf, reaches, type Figure, type Figures } from './reading.ts';

const COLUMNS: Record<string, (figure: Figure) => string> = {
  Measure: ({ measure }) => measure,
  Tailrace: ({ value }) => spread(value),
  Beside: ({ beside }) => (beside ? `${beside.name}: ${spread(beside.value)}` : ''),
  Ratio: (figure) => (figure.beside ? times(ratioOf(figure)!) : ''),
  'Must reach': (figure) => bound(figure, 'must'),
  Aim: (figure) => bound(figure, 'aim'),
};

export function section(title: string, figures: Figures): string {
  return `## ${title}\n\n${table(figures)}`;
}

/** Leaves out a column that no figure fills. */
export function table(figures: Figures): string {
  const columns = Object.entries(COLUMNS)
    .map(([title, cell]) => ({ title, cells: Object.values(figures).map(cell) }))
    .filter(({ cells }) => cells.some(Boolean))
    .map(({ title, cells }) => {
      const width = Math.max(...[title, ...cells].map(({ length }) => length));
      return [title, '-'.repeat(width), ...cells].map((text) => text.padEnd(width));
    });
  return columns[0]!.map((_, row) => `| ${columns.map((c) => c[row]).join(' | ')} |\n`).join('');
}

/** The median, and the range if there is one. */
function spread(values: number[]): string {
  const [least, most] = [rounded(Math.min(...values)), rounded(Math.max(...values))];
  return least === most ? least : `${rounded(median(values))} (${least} to ${most})`;
}

function bound(figure: Figure, level: 'must' | 'aim'): string {
  const { goal, beside } = figure;
  const limit = goal?.[level];
  if (limit === undefined) return '';
  const text = `${goal!.direction === 'at least' ? '≥' : '≤'} ${(beside ? times : rounded)(limit)}`;
  if (reaches(figure, level)) return `${text}: met`;
  return level === 'must' ? `${text}: **missed**` : text;
}
