/** The user's own views and queries: whatever the modules named in the config file export. */
import { pathToFileURL } from 'node:url';
import { messageOf, UsageError } from '../../core/errors.ts';
import type { Query } from '../../core/queries/query.ts';
import type { Processor } from '../../core/runtime/processor.ts';
import type { Service } from '../../core/service.ts';
import { ownProcessor, type OwnView } from './processor.ts';

const SERVICE = 'modules';

type OwnQuery = Query & { view: OwnView };

/** `services` are the names that `--only` already gives a meaning to. */
export async function loadModules(
  paths: readonly string[],
  services: readonly string[],
): Promise<Service> {
  const exported = [...new Set((await Promise.all(paths.map(load))).flat())];
  const queries = exported.filter(isQuery);
  const views = [...new Set([...exported.filter(isView), ...queries.map(({ view }) => view)])];
  const clash = views.find(({ name }) => [...services, SERVICE].includes(name));
  if (clash) throw new UsageError(`"${clash.name}" names a service; rename your view`);
  return { name: SERVICE, processors: views.map(processorOf), queries: async () => queries };
}

async function load(path: string): Promise<unknown[]> {
  try {
    const exported = Object.values((await import(pathToFileURL(path).href)) as object);
    if (exported.some((value) => isView(value) || isQuery(value))) return exported;
    throw new Error('it exports no view or query');
  } catch (error) {
    throw new UsageError(`cannot load ${path}: ${messageOf(error)}`, { cause: error });
  }
}

function processorOf(view: OwnView): Processor {
  try {
    return ownProcessor(view, SERVICE);
  } catch (error) {
    throw new UsageError(`cannot use the view ${view.name}: ${messageOf(error)}`, { cause: error });
  }
}

function isView(value: unknown): value is OwnView {
  return value instanceof Object && 'calls' in value && 'version' in value;
}

function isQuery(value: unknown): value is OwnQuery {
  return value instanceof Object && 'processorFor' in value;
}
