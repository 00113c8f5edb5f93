import type { ShippedQuery } from '../../../../library/catalog.ts';

/** Has neither field while it is loading. A null result means that there is no such id. */
export interface Answer<Result> {
  result?: Result | null;
  error?: string;
  /** It is the last question's, shown until this one's arrives. */
  stale?: boolean;
}

export function isLoading({ result, error }: Answer<unknown>): boolean {
  return result === undefined && error === undefined;
}

export type QueryName = ShippedQuery['name'];

type Ask<Name> = Extract<ShippedQuery, { name: Name }>['ask'];
export type ParametersOf<Name extends QueryName> = Parameters<Ask<Name>>[1];
export type ResultOf<Name extends QueryName> = Awaited<ReturnType<Ask<Name>>>;
