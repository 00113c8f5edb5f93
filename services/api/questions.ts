import { NotFound } from '../../core/errors.ts';
import type { Query } from '../../core/queries/query.ts';
import { Parameters } from './parameters.ts';

export type Question = [query: Query, parameters: never];

/** Turns a name and what came with it into a query and its parameters. */
export class Questions {
  private readonly byName;

  constructor(queries: readonly Query[]) {
    this.byName = new Map(
      queries.map((query) => {
        const parameters = new Parameters(query.parameters, query.arguments);
        return [query.name, { query, parameters }];
      }),
    );
  }

  read(name: string, url: unknown, body?: unknown): Question {
    const found = this.byName.get(name);
    if (!found) throw new NotFound(`there is no query "${name}"; /openapi.json lists them`);
    return [found.query, found.parameters.read(url, body)];
  }
}
