import { Command } from 'commander';
import { pageOf } from '../../core/queries/paging.ts';
import { exportRejects } from '../../library/reject-export.ts';
import { listRejects, type Reject } from '../../library/rejects.ts';
import { examples, nonNegative } from '../options.ts';
import { plural, warn } from '../output.ts';
import { withReadSession } from '../session.ts';
import { writeWhole } from '../write-whole.ts';

const SHOWN_CHARACTERS = 60;
const COLUMNS: (keyof Reject)[] = [
  'source',
  'line',
  'partition',
  'offset',
  'kind',
  'reason',
  'bytes',
  'encoding',
];

interface Options {
  export?: string;
  limit: number;
  offset: number;
}

export default new Command('rejects')
  .description('list the rows and records that could not be read, and why')
  .option(
    '--export <file>',
    'write all of them to a file that can be mended and ingested; - for standard output',
  )
  .option('--limit <n>', 'how many rows; 0 for all', nonNegative, 20)
  .option('--offset <n>', 'how many rows to skip', nonNegative, 0)
  .addHelpText(
    'after',
    examples('rejects', 'rejects --export rejects.jsonl', 'ingest rejects.jsonl'),
  )
  .action(({ export: file, limit, offset }: Options, command: Command) =>
    withReadSession(command, async ({ connection, catalog, print, signal }) => {
      if (file !== undefined) {
        const lines = await exportRejects(connection, catalog);
        await writeWhole(file, { file: lines }, signal);
        if (file === '-') return;
        const summary = `wrote ${plural(lines.length, 'reject')} to ${file}; mend each "text", and ingest it`;
        return print({ exported: lines.length, file }, summary);
      }
      const all = await listRejects(connection, catalog.enabled);
      const page = pageOf(all, { limit, offset });
      print(page, page.map(forPeople), COLUMNS);
      if (page.length < all.length) warn(`${page.length} of ${all.length}; --limit 0 shows all`);
    }),
  );

function forPeople({ source, line, partition, offset, reason, bytes }: Reject): object {
  const place =
    offset === null ? line && `line ${line}` : `partition ${partition} offset ${offset}`;
  const start = bytes.length > SHOWN_CHARACTERS ? `${bytes.slice(0, SHOWN_CHARACTERS)}…` : bytes;
  return { source, place, reason, bytes: start };
}
