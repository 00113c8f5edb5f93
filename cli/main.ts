#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { Failure, messageOf, UsageError } from '../core/errors.ts';
import type { Overrides } from '../core/settings.ts';
import { warn } from './output.ts';

/** Only the command that was asked for is loaded, which keeps a call from a shell loop quick. */
const commands = new Map<
  string,
  () => Promise<{ default: Command | ((given: Overrides) => Promise<Command>) }>
>([
  ['demo', () => import('./commands/demo.ts')],
  ['up', () => import('./commands/up.ts')],
  ['ingest', () => import('./commands/ingest.ts')],
  ['rate', () => import('./commands/rate.ts')],
  ['put', () => import('./commands/put.ts')],
  ['delete', () => import('./commands/delete.ts')],
  ['query', () => import('./commands/query.ts')],
  ['export', () => import('./commands/export.ts')],
  ['cache', () => import('./commands/cache.ts')],
  ['lag', () => import('./commands/lag.ts')],
  ['rejects', () => import('./commands/rejects.ts')],
  ['verify', () => import('./commands/verify.ts')],
  ['rebuild', () => import('./commands/rebuild.ts')],
  ['drop', () => import('./commands/drop.ts')],
]);

const { version } = createRequire(import.meta.url)('tailrace/package.json') as { version: string };

const program = new Command('tailrace')
  .description('Keeps exact, fresh views of a stream of events.')
  .version(version)
  .option('--data <dir>', 'folder of the embedded log and store (TAILRACE_DATA; .tailrace)')
  .option('--kafka <host:port,…>', 'use Kafka as the log (TAILRACE_KAFKA)')
  .option('--redis <url>', 'use Redis as the store (TAILRACE_REDIS)')
  .option('--schema-registry <url>', 'read and write its framing (TAILRACE_SCHEMA_REGISTRY)')
  .option('--namespace <name>', 'prefix of keys and groups (TAILRACE_NAMESPACE; tailrace)')
  .option('--topic-prefix <name>', 'prefix of topics (TAILRACE_TOPIC_PREFIX; tailrace)')
  .option('--rating-scale <min..max>', 'reject ratings outside it (TAILRACE_RATING_SCALE)')
  .option('--config <file>', 'settings file (TAILRACE_CONFIG; tailrace.config.json)')
  .option('--json', 'print one JSON value')
  .option('--csv', 'print a table for spreadsheets')
  .option('--verbose', 'show stack traces')
  .configureHelp({ showGlobalOptions: true })
  .exitOverride()
  .addHelpText(
    'after',
    `
Examples:
  tailrace demo
  tailrace ingest ml-latest-small
  tailrace query top-titles --min-count 100
  tailrace up --kafka localhost:9092 --redis redis://localhost:6379`,
  );

function adopt(parent: Command, command: Command): Command {
  command.copyInheritedSettings(parent);
  for (const child of command.commands) adopt(command, child);
  return command;
}

function exitCodeFor(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (program.opts().verbose) console.error(error);
  else if (error instanceof Failure) warn(error.message);
  else warn(`${messageOf(error)} (--verbose shows where)`);
  return error instanceof UsageError ? 2 : 1;
}

// A reader such as `head` may leave early. That is no failure, only a reason to wind up.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.emit('SIGTERM');
});
// With no one left to read the commentary, the work still goes on.
process.stderr.on('error', () => {});

try {
  const [name = ''] = program.parseOptions(process.argv.slice(2)).operands;
  const asked = commands.get(name);
  for (const load of asked ? [asked] : commands.values()) {
    const { default: command } = await load();
    program.addCommand(
      adopt(program, command instanceof Command ? command : await command(program.opts())),
    );
  }
  await program.parseAsync();
} catch (error) {
  process.exitCode = exitCodeFor(error);
}
