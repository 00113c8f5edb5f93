/** An export is a query, and the formats in which its result can be written for other tools. */
import type { Query } from '../../../core/queries/query.ts';

/** A file's text, in pieces that are made only as fast as they are written. */
export type Text = Iterable<string> | AsyncIterable<string>;

/** One file, or a folder of files by name. */
export type Content = { file: Text } | { folder: Record<string, Text> };

export type ExportFormat<Result> = (result: Result) => Content;

export interface Export {
  /** Gives the command its name, arguments and flags. */
  readonly query: Query;
  /** Command-line arguments, for the help. */
  readonly examples: readonly string[];
  readonly formats: Readonly<Record<string, ExportFormat<never>>>;
}

export function defineExport<Result>(definition: {
  query: Query<never, Result>;
  examples: string[];
  formats: Record<string, ExportFormat<NoInfer<Result>>>;
}): Export {
  return definition;
}
