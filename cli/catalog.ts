/** The services that this program ships. */
import { UsageError } from '../core/errors.ts';
import type { Query } from '../core/queries/query.ts';
import type { Processor } from '../core/runtime/processor.ts';
import type { Service } from '../core/service.ts';
import type { Settings } from '../core/settings.ts';
import { aggregate } from '../services/aggregate/index.ts';
import { lsh } from '../services/lsh/index.ts';

const services: readonly Service[] = [aggregate, lsh];
const processors = services.flatMap((service) => service.processors);

/** Those that the config file has not switched off. */
export function enabledProcessors(settings: Settings): Processor[] {
  const names = new Set([
    ...processors.map(({ name }) => name),
    ...Object.keys(settings.processors),
  ]);
  return [...names]
    .map((name) => processorNamed(name, settings))
    .filter(({ name }) => settings.processors[name] !== false);
}

/** As the config file sets it up. */
export function processorNamed(name: string, settings: Settings): Processor {
  const found = processors.find((processor) => processor.name === name);
  if (!found) {
    throw new UsageError(`there is no processor "${name}"; there are ${namesOf(processors)}`);
  }
  const section = settings.processors[name];
  if (typeof section !== 'object') return found;
  if (found.configure) return found.configure(section);
  throw new UsageError(`${name} has no settings; in the config file it is true or false`);
}

/** Those that `--only` names. A service's name stands for its processors that are switched on. */
export function chosenProcessors(names: string[] | undefined, settings: Settings): Processor[] {
  if (!names) return enabledProcessors(settings);
  const chosen = names.flatMap((name) => {
    const service = services.find((candidate) => candidate.name === name);
    if (service) {
      return service.processors.map((p) => p.name).filter((p) => settings.processors[p] !== false);
    }
    if (processors.some((candidate) => candidate.name === name)) return [name];
    const known = namesOf([...services, ...processors]);
    throw new UsageError(`there is no service or processor "${name}"; there are ${known}`);
  });
  return [...new Set(chosen)].map((name) => processorNamed(name, settings));
}

export async function allQueries(): Promise<Query[]> {
  return (await Promise.all(services.map((service) => service.queries()))).flat();
}

function namesOf(things: readonly { name: string }[]): string {
  return [...new Set(things.map(({ name }) => name))].join(', ');
}
