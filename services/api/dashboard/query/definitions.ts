/** The queries as the OpenAPI document has them, which is how users' own come to have a form. */
import type { Schema } from '../../parameters.ts';

const ROUTE = '/v1/query/';

export interface Parameter {
  name: string;
  description?: string;
  required: boolean;
  schema: Schema;
  'x-position'?: number;
  'x-from-file'?: boolean;
}

export interface Definition {
  name: string;
  summary: string;
  parameters: Parameter[];
}

export async function readDefinitions(response: Response): Promise<Definition[]> {
  const { paths } = (await response.json()) as { paths: Record<string, { get: Definition }> };
  return Object.entries(paths)
    .filter(([path]) => path.startsWith(ROUTE))
    .map(([path, { get }]) => ({ ...get, name: path.slice(ROUTE.length) }))
    .sort((a, b) => a.name.localeCompare(b.name));
}
