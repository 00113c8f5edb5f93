/** Apart from the parameters that ask for a page, so that a command can cut one without zod. */
export interface Page {
  /** 0 for all. */
  limit: number;
  offset: number;
}

export function pageOf<T>(rows: readonly T[], { limit, offset }: Page): T[] {
  return rows.slice(offset, limit ? offset + limit : undefined);
}
