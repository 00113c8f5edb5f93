/** What a processor's stored data was built for. Going on under anything else would corrupt it. */
import { isDeepStrictEqual } from 'node:util';
import { Failure } from '../errors.ts';
import type { Topic } from '../log/log.ts';
import type { Control } from './control.ts';
import type { Processor } from './processor.ts';

/** The version of the runtime's own keys. */
const FORMAT = 1;

interface Layout {
  format: number;
  version: number;
  settings?: unknown;
  partitions: Record<string, number>;
}

export function layoutOf({ version, settings }: Processor, topics: Topic[]): string {
  const partitions = Object.fromEntries(topics.map((topic) => [topic.name, topic.partitions]));
  return JSON.stringify({ format: FORMAT, version, settings, partitions } satisfies Layout);
}

/** The settings that a stored layout was built with. */
export function settingsIn(layout: string | null): unknown {
  return layout === null ? undefined : (JSON.parse(layout) as Layout).settings;
}

/** Whether the data is from an earlier version of the processor, and so is to be rebuilt. */
export function isOutdated(processor: Processor, control: Control): boolean {
  const stored = control.json<Layout>('layout');
  return stored !== undefined && stored.format <= FORMAT && stored.version < processor.version;
}

/** Fails, saying what to do, unless this processor can use what is stored. */
export function checkLayout(processor: Processor, control: Control, topics?: Topic[]): void {
  const stored = control.json<Layout>('layout');
  if (!stored) return;
  const wanted = JSON.parse(layoutOf(processor, topics ?? [])) as Layout;
  const refuse = (cause: string, remedy: string): never => {
    throw new Failure(
      `the views of ${processor.name} were built ${cause}; ${remedy}, ` +
        `or run \`tailrace rebuild ${processor.name}\``,
    );
  };
  if (stored.format > FORMAT || stored.version > wanted.version) {
    refuse('by a later version', 'upgrade');
  }
  if (stored.version < wanted.version) refuse('by an earlier version', 'run `tailrace up`');
  if (!isDeepStrictEqual(stored.settings, wanted.settings)) {
    refuse(`with the settings ${JSON.stringify(stored.settings)}`, 'go back to those');
  }
  if (topics && !isDeepStrictEqual(stored.partitions, wanted.partitions)) {
    const built = `from ${describe(stored)}, but the log has ${describe(wanted)}`;
    refuse(built, 'check --topic-prefix and --namespace');
  }
}

function describe({ partitions }: Layout): string {
  return Object.entries(partitions)
    .map(([topic, count]) => `${topic} (${count} partitions)`)
    .join(', ');
}
