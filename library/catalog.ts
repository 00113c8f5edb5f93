/** Everything that a pipeline can run, publish and ask: what Tailrace ships, and the user's own. */
import { UsageError } from '../core/errors.ts';
import type { Kind, Vet } from '../core/events/kind.ts';
import type { Export } from '../core/queries/export.ts';
import type { Query } from '../core/queries/query.ts';
import type { Processor } from '../core/runtime/processor.ts';
import type { Gauge, Service } from '../core/service.ts';
import type { Settings } from '../core/settings.ts';
import type { Store } from '../core/store/store.ts';
import { kinds } from '../schemas/kinds.ts';
import { aggregate } from '../services/aggregate/index.ts';
import { graph } from '../services/graph/index.ts';
import { lsh } from '../services/lsh/index.ts';
import { onScale, vetFor } from './on-scale.ts';

const shipped = [aggregate, lsh, graph] as const;

export type ShippedQuery = Awaited<ReturnType<(typeof shipped)[number]['queries']>>[number];

export class Catalog {
  readonly kinds: readonly Kind[];
  /** As the config file sets them up. */
  readonly processors: readonly Processor[];
  /** Those that the config file has not switched off. */
  readonly enabled: readonly Processor[];
  /** For every event that is about to be published. */
  readonly vet: Vet | undefined;

  private constructor(
    private readonly services: readonly Service[],
    { processors: sections, ratingScale }: Settings,
  ) {
    const all = distinct(
      'processors',
      services.flatMap((service) => service.processors),
    );
    for (const name of Object.keys(sections)) named('processor', all, name);
    this.processors = all
      .map((processor) => configured(processor, sections[processor.name]))
      .map((processor) => (ratingScale ? onScale(processor, ratingScale) : processor));
    this.vet = ratingScale && vetFor(ratingScale);
    this.enabled = this.processors.filter(({ name }) => sections[name] !== false);
    this.kinds = distinct('kinds', [
      ...new Set([...kinds, ...all.flatMap(({ inputs }) => inputs)]),
    ]);
  }

  static async load(settings: Settings): Promise<Catalog> {
    const { modules } = settings;
    if (modules.length === 0) return new Catalog(shipped, settings);
    const { loadModules } = await import('./own/modules.ts');
    const services = ['api', ...shipped.map(({ name }) => name)];
    return new Catalog([...shipped, await loadModules(modules, services)], settings);
  }

  kind(name: string): Kind {
    return named('kind', this.kinds, name);
  }

  processor(name: string): Processor {
    return named('processor', this.processors, name);
  }

  /** Those that `--only` names. A service stands for its processors that are switched on. */
  chosen(names: readonly string[] | undefined): readonly Processor[] {
    if (!names) return this.enabled;
    const chosen = names.flatMap((name) => {
      const found = named('service or processor', [...this.services, ...this.processors], name);
      if (!('processors' in found)) return found;
      return this.enabled.filter((enabled) =>
        found.processors.some((p) => p.name === enabled.name),
      );
    });
    return [...new Set(chosen)];
  }

  async queries(): Promise<Query[]> {
    const lists = await Promise.all(this.services.map((service) => service.queries()));
    return distinct('queries', lists.flat());
  }

  async exports(): Promise<Export[]> {
    const lists = this.services.map(async (service) => service.exports?.() ?? []);
    return (await Promise.all(lists)).flat();
  }

  async gauges(store: Store): Promise<Gauge[]> {
    const lists = this.services.map(async (service) => service.gauges?.(store) ?? []);
    return (await Promise.all(lists)).flat();
  }
}

export function named<T extends { name: string }>(
  what: string,
  among: readonly T[],
  name: string,
): T {
  const found = among.find((candidate) => candidate.name === name);
  if (found) return found;
  const names = among.map((candidate) => candidate.name).join(', ');
  throw new UsageError(`there is no ${what} ${JSON.stringify(name)}; there are ${names}`);
}

function distinct<T extends { name: string }>(what: string, things: T[]): T[] {
  const twin = things.find(({ name }, i) => things.findIndex((other) => other.name === name) < i);
  if (twin) throw new UsageError(`two ${what} are named "${twin.name}"; rename your own`);
  return things;
}

function configured(
  processor: Processor,
  section: Settings['processors'][string] | undefined,
): Processor {
  if (typeof section !== 'object') return processor;
  if (processor.configure) return processor.configure(section);
  throw new UsageError(`${processor.name} has no settings; in the config file it is true or false`);
}
