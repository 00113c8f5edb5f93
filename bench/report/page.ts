/** The docs' tables are written from the recorded runs, so that no figure is copied by hand. */
import type { Results } from './results.ts';
import { table } from './table.ts';

/** A comment that names a benchmark, and the table below it if there is one yet. */
const PLACE = /^<!-- figures: (\S+) -->\n(?:\n(?:\|.*\n)+)?/gm;

export function withTables(page: string, results: Results): string {
  return page.replace(PLACE, (_, name: string) => {
    const figures = results[name]?.figures;
    if (figures) return `<!-- figures: ${name} -->\n\n${table(figures)}`;
    throw new Error(`the docs need ${name}; run \`npm run bench -- ${name} --record\``);
  });
}
