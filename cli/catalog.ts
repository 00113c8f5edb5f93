/** The services that this program ships. */
import { UsageError } from '../core/errors.ts';
import type { Query } from '../core/queries/query.ts';
import type { Processor } from '../core/runtime/processor.ts';
import type { Service } from '../core/service.ts';
import type { Settings } from '../core/settings.ts';
import { aggregate } from '../services/aggregate/index.ts';

const services: readonly Service[] = [aggregate];
const processors = services.flatMap((service) => service.processors);

/** Those that the config file has not switched off. */
export function enabledProcessors(settings: Settings): Processor[] {
  Object.keys(settings.processors).forEach(processorNamed);
  return processors.filter(({ name }) => settings.processors[name] !== false);
}

export function processorNamed(name: string): Processor {
  const found = processors.find((processor) => processor.name === name);
  if (found) return found;
  throw new UsageError(`there is no processor "${name}"; there are ${namesOf(processors)}`);
}

/** Those that `--only` names. A service's name stands for its processors that are switched on. */
export function chosenProcessors(names: string[] | undefined, settings: Settings): Processor[] {
  const enabled = enabledProcessors(settings);
  if (!names) return enabled;
  const chosen = names.flatMap((name) => {
    const service = services.find((candidate) => candidate.name === name);
    if (service) return service.processors.filter((processor) => enabled.includes(processor));
    const processor = processors.find((candidate) => candidate.name === name);
    if (processor) return [processor];
    const known = namesOf([...services, ...processors]);
    throw new UsageError(`there is no service or processor "${name}"; there are ${known}`);
  });
  return [...new Set(chosen)];
}

export async function allQueries(): Promise<Query[]> {
  return (await Promise.all(services.map((service) => service.queries()))).flat();
}

function namesOf(things: readonly { name: string }[]): string {
  return [...new Set(things.map(({ name }) => name))].join(', ');
}
