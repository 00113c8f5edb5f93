/** A query with its values, written as an address, a URL and a command that all ask the same. */
import { hrefOf, searchOf } from '../ui/address.ts';
import type { Definition } from './definitions.ts';

/** As text, the way a form gives them. What is not given is left out. */
export type Values = Record<string, string | string[]>;

/** Sets a query's parameters apart from the page's own `name`. */
const PREFIX = 'p.';

export function queryHref(name: string, values: Values = {}): string {
  const prefixed = Object.entries(values).map(([key, value]) => [PREFIX + key, value] as const);
  return hrefOf('query', { name, ...Object.fromEntries(prefixed) });
}

export function valuesIn(chosen: URLSearchParams, definition: Definition): Values {
  return valuesOf(definition, (name) => chosen.getAll(PREFIX + name));
}

/** A list has an item on each line. */
export function valuesOfForm(texts: ReadonlyMap<string, string>, definition: Definition): Values {
  return valuesOf(definition, (name) =>
    (texts.get(name) ?? '').split(/\r?\n/).filter((line) => line.trim() !== ''),
  );
}

function valuesOf({ parameters }: Definition, given: (name: string) => string[]): Values {
  return Object.fromEntries(
    parameters.flatMap(({ name, schema }) => {
      const items = given(name);
      return items.length === 0 ? [] : [[name, schema.type === 'array' ? items : items[0]!]];
    }),
  );
}

export function urlOf({ name }: Definition, values: Values): string {
  return new URL(`v1/query/${name}${searchOf(values)}`, location.href).href;
}

/** For a POSIX shell. */
export function commandOf({ name, parameters }: Definition, values: Values): string {
  const byPosition: string[][] = [];
  const flags: string[] = [];
  let input = '';
  for (const parameter of parameters.filter(({ name }) => Object.hasOwn(values, name))) {
    const items = [values[parameter.name]!].flat();
    const flag = `--${parameter.name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    if (parameter['x-position'] !== undefined) byPosition[parameter['x-position']] = items;
    else if (parameter.schema.type === 'boolean')
      flags.push(...(items[0] === 'true' ? [flag] : []));
    else if (parameter['x-from-file']) {
      input = `printf '%s\\n' ${items.map(quoted).join(' ')} | `;
      flags.push(flag, '-');
    } else flags.push(flag, items.join(','));
  }
  const positional = byPosition.flat();
  const looksLikeFlag = positional.some((item) => item.startsWith('-'));
  const words = looksLikeFlag ? [...flags, '--', ...positional] : [...positional, ...flags];
  return input + ['tailrace', 'query', name, ...words].map(quoted).join(' ');
}

function quoted(word: string): string {
  return /^[\w%+,./:@-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
