import { Command } from 'commander';
import { Failure } from '../../core/errors.ts';
import { measureLag, type Lag } from '../../core/runtime/tasks/lag.ts';
import { examples, nonNegative, onlyOption } from '../options.ts';
import { withReadSession } from '../session.ts';
import { watch } from '../watch.ts';

const COLUMNS: (keyof Lag)[] = [
  'processor',
  'partition',
  'events',
  'seconds',
  'rate',
  'commitSeconds',
  'owner',
  'state',
  'topics',
];

interface Options {
  only?: string[];
  watch?: boolean;
  maxSeconds?: number;
}

export default new Command('lag')
  .description('show how far each processor is behind the log')
  .addOption(onlyOption())
  .option('--watch', 'keep measuring')
  .option('--max-seconds <n>', 'exit 1 if a partition is further behind than this', nonNegative)
  .addHelpText('after', examples('lag', 'lag --watch', 'lag --max-seconds 30 --json'))
  .action((options: Options, command: Command) =>
    withReadSession(command, async (session) => {
      const { connection, catalog } = session;
      const processors = catalog.chosen(options.only);
      const measure = () => measureLag(connection, processors);
      if (options.watch) {
        return watch(session, 1000, async () => check(await measure(), options), forPeople);
      }
      const lags = await measure();
      session.print(lags, forPeople(lags), COLUMNS);
      check(lags, options);
    }),
  );

function forPeople(lags: Lag[]): unknown {
  if (lags.length === 0) return 'nothing has been published yet';
  return lags.map(({ processor, partition, events, seconds, rate, owner, state }) => {
    return { processor, partition, events, seconds, rate: Math.round(rate), owner, state };
  });
}

function check(lags: Lag[], { maxSeconds = Infinity }: Options): Lag[] {
  const [worst] = lags.toSorted((a, b) => b.seconds - a.seconds);
  if (!worst || worst.seconds <= maxSeconds) return lags;
  throw new Failure(
    `${worst.processor} is ${worst.seconds.toFixed(1)} s behind in partition ${worst.partition}`,
  );
}
