/** The user's own views and queries: whatever the modules named in the config file export. */
import { pathToFileURL } from 'node:url';
import { messageOf, UsageError } from '../core/errors.ts';
import type { Query } from '../core/queries/query.ts';
import type { Processor } from '../core/runtime/processor.ts';
import type { Service } from '../core/service.ts';
import { viewProcessor } from '../core/views/view-processor.ts';
import type { View } from '../core/views/view.ts';

const SERVICE = 'modules';

export async function loadModules(paths: readonly string[]): Promise<Service> {
  const modules = await Promise.all(paths.map(load));
  const queries = modules.flatMap((module) => module.queries);
  const processors = modules.flatMap((module) => module.processors);
  return { name: SERVICE, processors, queries: async () => queries };
}

async function load(path: string): Promise<{ processors: Processor[]; queries: Query[] }> {
  try {
    const module = (await import(pathToFileURL(path).href)) as Record<string, unknown>;
    const exported = new Set(Object.values(module));
    const processors = [...exported].filter(isView).map(processorOf);
    const queries = [...exported].filter(isQuery);
    if (processors.length + queries.length === 0) throw new Error('it exports no view or query');
    return { processors, queries };
  } catch (error) {
    throw new UsageError(`cannot load ${path}: ${messageOf(error)}`, { cause: error });
  }
}

/** Each view has a processor to itself, so that adding or changing one replays only that one. */
function processorOf(view: View): Processor {
  const { name = '', version = 1 } = view;
  if (!/^[a-z][a-z\d-]{0,63}$/.test(name)) {
    throw new Error('each view needs a name of lower-case letters, digits and hyphens');
  }
  if (!Number.isSafeInteger(version))
    throw new Error(`the version of ${name} must be a whole number`);
  return viewProcessor({ name, version, thread: SERVICE, views: [view] });
}

function isView(value: unknown): value is View {
  return value instanceof Object && 'node' in value && 'update' in value;
}

function isQuery(value: unknown): value is Query {
  return value instanceof Object && 'processorFor' in value;
}
