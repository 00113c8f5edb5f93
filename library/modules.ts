/** The user's own views and queries: whatever the modules named in the config file export. */
import { pathToFileURL } from 'node:url';
import { Failure, messageOf, UsageError } from '../core/errors.ts';
import type { Query } from '../core/queries/query.ts';
import type { Processor } from '../core/runtime/processor.ts';
import type { Service } from '../core/service.ts';
import { viewProcessor } from '../core/views/view-processor.ts';
import type { View } from '../core/views/view.ts';

const SERVICE = 'modules';

type OwnView = View & { name: string };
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

/** Each view has a processor to itself, so that adding or changing one replays only that one. */
function processorOf(view: OwnView): Processor {
  const { name, version = 1 } = view;
  try {
    if (!Number.isSafeInteger(version)) throw new Error('its version must be a whole number');
    return viewProcessor({ name, version, thread: SERVICE, views: [blamed(view)] });
  } catch (error) {
    throw new UsageError(`cannot use the view ${name}: ${messageOf(error)}`, { cause: error });
  }
}

/** A rule that throws stops every worker in the process, so the user must hear whose it was. */
function blamed(view: OwnView): View {
  function blame(error: unknown): never {
    if (error instanceof Failure) throw error;
    const frame = error instanceof Error ? /^ +(at .*)/m.exec(error.stack ?? '')?.[1] : undefined;
    throw new Failure(
      `the view ${view.name} failed: ${messageOf(error)}${frame ? `, ${frame}` : ''}; ` +
        'mend its rule, or switch it off in the config file',
      { cause: error },
    );
  }
  return { ...view, update: (round) => view.update(round).catch(blame) };
}

function isView(value: unknown): value is OwnView {
  return value instanceof Object && 'node' in value && 'update' in value;
}

function isQuery(value: unknown): value is OwnQuery {
  return value instanceof Object && 'processorFor' in value;
}
