/** One processor for each graph: its rule, in front of the one engine. */
import { UsageError } from '../../core/errors.ts';
import type { Processor } from '../../core/runtime/processor.ts';
import { audit } from './audit.ts';
import { Ranker } from './engine/ranker.ts';
import { citations } from './rules/citations.ts';
import { collaboration } from './rules/collaboration.ts';
import { links } from './rules/links.ts';
import type { GraphRule } from './rules/rule.ts';
import { watchNext } from './rules/watch-next.ts';

const SETTINGS = {
  // Nearer 1, sweeps take too long and nine decimals are too few for the tight bound.
  damping: { usual: 0.85, expected: 'from 0 to 0.99', allows: (n: number) => n >= 0 && n <= 0.99 },
  maxAuthors: {
    usual: 500,
    expected: 'a whole number, 1 or more',
    allows: (n: number) => Number.isInteger(n) && n >= 1,
  },
};

type Setting = keyof typeof SETTINGS;

export const processors: readonly Processor[] = [
  graphProcessor('collaboration', ['maxAuthors'], ({ maxAuthors }) => collaboration(maxAuthors)),
  graphProcessor('citations', [], () => citations),
  graphProcessor('watch-next', [], () => watchNext),
  graphProcessor('links', [], () => links),
];

function graphProcessor<Own extends Setting>(
  name: string,
  own: Own[],
  ruleFor: (settings: Record<Own, number>) => GraphRule,
  section: Record<string, unknown> = {},
): Processor {
  const settings = settingsOf(name, ['damping', ...own], section);
  const rule = ruleFor(settings);
  return {
    name,
    version: 1,
    settings,
    inputs: rule.inputs,
    partitioned: false,
    thread: 'graph',
    audit: audit(settings.damping),
    configure: (given) => graphProcessor(name, own, ruleFor, given),
    async open(stored) {
      const ranker = await Ranker.load(stored, settings.damping);
      const rows = await rule.open(ranker.graph, stored);
      return {
        accept: (kind, event) => rows.accept(kind, event),
        get full() {
          return rows.full;
        },
        get refining() {
          return ranker.refining;
        },
        flush: async (backlog) => [
          ...(await rows.flush(backlog)),
          ...(await ranker.flush(backlog)),
        ],
      };
    },
  };
}

function settingsOf<Name extends Setting>(
  graph: string,
  names: Name[],
  section: Record<string, unknown>,
): Record<Name, number> {
  const stray = Object.keys(section).find((given) => !names.some((name) => name === given));
  if (stray !== undefined) {
    throw new UsageError(`${graph} has no setting "${stray}"; it has ${names.join(' and ')}`);
  }
  const values = names.map((name) => {
    const { usual, expected, allows } = SETTINGS[name];
    const value = section[name] ?? usual;
    if (typeof value === 'number' && allows(value)) return [name, value];
    throw new UsageError(`${graph}: ${name} must be ${expected}, not ${JSON.stringify(value)}`);
  });
  return Object.fromEntries(values) as Record<Name, number>;
}
