/** What a processor's stored data was built for. Going on under anything else would corrupt it. */
import { isDeepStrictEqual } from 'node:util';
import { Failure } from '../../errors.ts';
import type { Topic } from '../../log/log.ts';
import { sameId } from '../../log/same-edition.ts';
import type { Processor } from '../processor.ts';
import type { Control } from './control.ts';

/** The version of the runtime's own keys. */
const FORMAT = 1;

interface Layout {
  format: number;
  version: number;
  settings?: unknown;
  partitions: Record<string, number>;
}

export function layoutOf({ version, settings }: Processor, topics: Topic[]): string {
  const partitions = partitionCounts(topics);
  return JSON.stringify({ format: FORMAT, version, settings, partitions } satisfies Layout);
}

/** The settings that a stored layout was built with. */
export function settingsIn(layout: string | null): unknown {
  return layout === null ? undefined : (JSON.parse(layout) as Layout).settings;
}

/** Whether the data is from an earlier version, and so is to be rebuilt. */
export function isOutdated(processor: Processor, control: Control): boolean {
  const stored = control.json<Layout>('layout');
  if (!stored || isLater(processor, stored)) return false;
  return stored.format < FORMAT || stored.version < processor.version;
}

function isLater(processor: Processor, stored: Layout): boolean {
  return stored.format > FORMAT || stored.version > processor.version;
}

/** Fails, saying what to do, unless this processor can go on from what is stored. */
export function checkLayout(processor: Processor, control: Control, topics?: Topic[]): void {
  const stored = control.json<Layout>('layout');
  if (!stored) return;
  checkVersion(processor, control);
  if (!isDeepStrictEqual(stored.settings, settingsIn(layoutOf(processor, [])))) {
    throw refusal(
      processor,
      stored.settings === undefined
        ? 'with the default settings'
        : `with the settings ${JSON.stringify(stored.settings)}`,
      'go back to those',
    );
  }
  if (topics) checkTopics(processor, control, topics);
}

/** All that a reader needs to check, since it takes any settings from the store. */
export function checkVersion(processor: Processor, control: Control): void {
  checkNotLater(processor, control);
  if (isOutdated(processor, control)) {
    throw refusal(processor, 'by an earlier version', 'run `tailrace up`');
  }
}

/** Nothing but the layout can be understood of what a later version has stored. */
export function checkNotLater(processor: Processor, control: Control): void {
  const stored = control.json<Layout>('layout');
  if (stored && isLater(processor, stored)) {
    throw refusal(processor, 'by a later version', 'upgrade');
  }
}

function refusal({ name }: Processor, cause: string, remedy: string): Failure {
  return new Failure(
    `the views of ${name} were built ${cause}; ${remedy}, or run \`tailrace rebuild ${name}\``,
  );
}

/** Fails unless these are the topics that the views were built from. */
export function checkTopics({ name }: Processor, control: Control, topics: Topic[]): void {
  const built = control.json<Layout>('layout')?.partitions;
  const found = partitionCounts(topics);
  if (!built || isDeepStrictEqual(built, found)) return;
  checkNoneGrew(name, control, topics);
  throw new Failure(
    `the views of ${name} were built from ${describe(built)}, but this log has ${describe(found)}. ` +
      `Check --topic-prefix, --namespace, and --kafka or --data. If this is the log that you ` +
      `mean, \`tailrace rebuild ${name}\` replaces the views with its own`,
  );
}

/** More partitions give keys new homes, and a key's old and new records then have no order. */
export function checkNoneGrew(processor: string, control: Control, topics: Topic[]): void {
  const built = control.json<Layout>('layout')?.partitions ?? {};
  const grown = topics.find(
    ({ name, id, partitions }) =>
      partitions > (built[name] ?? Infinity) &&
      control.cursors(name).every(({ topicId }) => sameId(topicId, id)),
  );
  if (!grown) return;
  throw new Failure(
    `${grown.name} has grown from ${built[grown.name]} to ${grown.partitions} partitions, so a row ` +
      'written both before and after could end with its older value. Publish the data again under ' +
      'a new --topic-prefix and --namespace; or accept that, run ' +
      `\`tailrace drop ${processor}\` and start again`,
  );
}

function partitionCounts(topics: Topic[]): Layout['partitions'] {
  return Object.fromEntries(topics.map((topic) => [topic.name, topic.partitions]));
}

function describe(partitions: Layout['partitions']): string {
  const topics = Object.entries(partitions).map(([topic, n]) => `${topic} (${n} partitions)`);
  return topics.join(', ') || 'none of its topics';
}
