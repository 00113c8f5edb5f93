import { InvalidArgumentError, Option, type Command } from 'commander';
import { Failure } from '../../core/errors.ts';
import { kinds } from '../../schemas/kinds.ts';
import { ingest, type IngestOptions, type IngestReport } from '../../services/ingest/index.ts';
import { examples } from '../options.ts';
import { plural } from '../output.ts';
import { ProgressLine } from '../progress.ts';
import { withSession } from '../session.ts';
import { write, writeCommand, type WriteOptions } from '../write.ts';

/** The rest are in the log, for `tailrace rejects`. */
const REJECTS_SHOWN = 10;

interface Options
  extends
    WriteOptions,
    Pick<IngestOptions, 'columns' | 'encoding' | 'dateOrder' | 'follow' | 'rate'> {
  as?: string;
  strict?: boolean;
}

export default writeCommand('ingest')
  .description('publish the events in files, folders, URLs or a pipe')
  .argument(
    '<path...>',
    'delimited text, .xlsx, JSON, Avro, or a dblp, AMiner or OpenAlex dump, plain, zipped or gzipped; may be an http(s) URL, or - for standard input',
  )
  .option('--as <kind>', `what the rows are: ${kinds.map(({ name }) => name).join(', ')}`)
  .option('--columns <a,b,…>', 'the field in each column; - ignores one', (list) => list.split(','))
  .option('--encoding <name>', 'code page of text that is not Unicode or Windows-1252')
  .addOption(new Option('--date-order <order>', 'how to read 03/04/2020').choices(['dmy', 'mdy']))
  .option('--follow', 'keep reading as the files grow')
  .option('--rate <n>', 'publish at most n events a second', positive)
  .option('--strict', 'exit 1 if any row is rejected')
  .addHelpText(
    'after',
    examples(
      'ingest ml-latest-small.zip',
      'ingest export.csv --as ratings --columns title,user,-,rating',
      'ingest dblp.xml.gz',
      'ingest "$SIGNED_URL"',
      'ingest ratings.log --follow',
      'ingest ratings.csv.gz --rate 1000',
    ),
  )
  .action((paths: string[], options: Options, command: Command) =>
    withSession(command, async (session) => {
      const kind = options.as === undefined ? undefined : session.catalog.kind(options.as);
      const line = new ProgressLine();
      const writing: WriteOptions = {
        ...options,
        live: options.follow || options.rate !== undefined || paths.includes('-'),
        refined: true,
        onWaiting: (eventsLeft) => line.waiting(eventsLeft),
      };
      const { vet } = session.catalog;
      let interrupted = false;
      const report = await write(session, writing, (publisher, signal) =>
        ingest(publisher, paths, {
          ...options,
          ...commentary(line),
          kind,
          kinds: session.catalog.kinds,
          vet,
          signal,
        }).finally(() => {
          interrupted = signal.aborted;
        }),
      ).finally(() => line.close());

      const rows = session.format === 'csv' ? report.files : report;
      session.print(rows, summaryOf(report));
      if (report.rejected > 0) {
        line.say(`${plural(report.rejected, 'row')} rejected; "tailrace rejects" lists them`);
      }
      const shortfall = shortfallOf(report, options, interrupted);
      if (shortfall) throw new Failure(shortfall);
    }),
  );

function commentary(line: ProgressLine): IngestOptions {
  let rejects = 0;
  return {
    onDetected({ path, kinds, format, columns }) {
      const order = columns ? ` (${columns.join(',')})` : '';
      line.say(`${path}: ${kinds.join(' and ') || 'events'}, as ${format}${order}`);
    },
    onFinished({ path, status, reason }) {
      if (reason) line.say(`${path}: ${status === 'skipped' ? 'skipped: ' : ''}${reason}`);
    },
    onReject({ source, line: number, partition, offset, reason }) {
      const place = offset === null ? `:${number}` : ` partition ${partition} offset ${offset}`;
      if (++rejects <= REJECTS_SHOWN) line.say(`${source}${place}: ${reason}`);
    },
    onWarning: (source, warning) => line.say(`${source}: ${warning}`),
    onProgress: (progress) => line.reading(progress),
  };
}

function summaryOf({ published, skipped, files }: IngestReport): string {
  // A table that is joined to another publishes nothing under its own name.
  const useful = files.filter((f) => f.published > 0 || (f.status === 'read' && f.rejected === 0));
  const used = new Set(useful.map(({ path }) => path));
  const passedOver = skipped > 0 ? `, and skipped ${plural(skipped, 'row')}` : '';
  return `published ${plural(published, 'event')} from ${plural(used.size, 'file')}${passedOver}`;
}

/** Why the command should fail, if it should. An interrupt is how `--follow` is meant to end. */
function shortfallOf(
  report: IngestReport,
  options: Options,
  interrupted: boolean,
): string | undefined {
  const failed = report.files.filter(({ status }) => status === 'failed').length;
  if (failed > 0) return `${plural(failed, 'file')} could not be read in full`;
  if (interrupted && !options.follow) return 'interrupted; run it again to publish the rest';
  if (options.strict && report.rejected > 0) return '--strict allows no rejected row';
  if (report.published === 0 && !interrupted) return 'no row could be read as an event';
  return undefined;
}

function positive(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Expected a number above 0.');
}
