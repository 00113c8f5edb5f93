import { csvLine } from '../../../core/csv.ts';
import type { ExportFormat } from '../../../core/queries/export.ts';
import type { Ranked } from '../rank-queries.ts';

type Pages = AsyncIterable<Ranked[]>;

export const ranksAsCsv: ExportFormat<Pages> = (pages) => ({ file: csv(pages) });
export const ranksAsJson: ExportFormat<Pages> = (pages) => ({ file: json(pages) });

async function* csv(pages: Pages): AsyncGenerator<string> {
  yield 'id,name,score,rank\n';
  for await (const rows of pages) {
    yield rows.map(({ id, name, score, rank }) => `${csvLine([id, name, score, rank])}\n`).join('');
  }
}

/** An array with a row to a line. */
async function* json(pages: Pages): AsyncGenerator<string> {
  let separator = '';
  yield '[';
  for await (const rows of pages) {
    const lines = rows.map(({ id, name, score, rank }) =>
      JSON.stringify({ id, name, score, rank }),
    );
    yield `${separator}\n${lines.join(',\n')}`;
    separator = ',';
  }
  yield '\n]\n';
}
