/**
 * RSiena's inputs, as tables for `read.table`: a wave for each year, and a row for each actor, in one
 * order throughout. An actor joins in the year of their first article, and never leaves.
 */
import { csvLine } from '../../../core/csv.ts';
import { UsageError } from '../../../core/errors.ts';
import type { ExportFormat } from '../../../core/queries/export.ts';
import { Network, type Member } from '../networks/network.ts';
import { publishedBy, standingOf, type Standing } from '../networks/standing.ts';
import { inChunks } from './chunks.ts';

/** A wave's matrix is then 50 MB. */
const MAX_ACTORS = 5000;

export const rsiena: ExportFormat<Network> = ({ members, years, truncated }) => {
  if (!years || years.length < 2) {
    throw new UsageError('rsiena needs two years or more; give --from and --to');
  }
  // RSiena has no way to say that an actor is never present.
  const actors = members.filter(({ works }) => publishedBy(works, years.at(-1)).length > 0);
  if (actors.length === 0) throw new UsageError(`no one in it had published by ${years.at(-1)}`);
  if (actors.length > MAX_ACTORS) {
    throw new UsageError(`rsiena takes at most ${MAX_ACTORS} authors; lower --max-nodes`);
  }
  const network = new Network(actors, years, truncated);
  const table = (figure: keyof Standing) =>
    actors.map(({ works }) => years.map((year) => standingOf(works, year)[figure]).join(' '));

  const files: Record<string, Iterable<string>> = {
    'actors.csv': ['row,id,name', ...actors.map(({ id, name }, i) => csvLine([i + 1, id, name]))],
    'composition.dat': actors.map((actor) => presence(actor, years)),
    'articles.dat': table('articles'),
    'citations.dat': table('citations'),
    'h-index.dat': table('hIndex'),
  };
  for (const year of years) files[`network-${year}.dat`] = matrix(network, year);
  const texts = Object.entries(files).map(([name, lines]) => [name, inChunks(lines)] as const);
  return { folder: Object.fromEntries(texts) };
};

/** Waves count from 1, and stand at the years' ends. One who joins does so halfway to the next. */
function presence({ works }: Member, years: readonly number[]): string {
  const wave = 1 + years.findIndex((year) => publishedBy(works, year).length > 0);
  return `${Math.max(1, wave - 0.5)} ${years.length}`;
}

function* matrix(network: Network, year: number): Generator<string> {
  for (const place of network.members.keys()) {
    const row = new Uint8Array(network.members.length);
    for (const [other, works] of network.tiesOf(place)) {
      if (publishedBy(works, year).length > 0) row[other] = 1;
    }
    yield row.join(' ');
  }
}
