/** An export is a query, and the formats in which its result can be written for other tools. */
import type { Query } from './query.ts';

/** A file's text, in pieces that are made only as fast as they are written. */
export type Text = Iterable<string> | AsyncIterable<string>;

/** One file, whose extension is by default the format's name; or a folder of files by name. */
export type Content = { file: Text; extension?: string } | { folder: Record<string, Text> };

export type ExportFormat<Result> = (result: Result) => Content;

export interface Export {
  /** Gives the command its name, arguments and flags. */
  readonly query: Query;
  /** Command-line arguments, for the help. */
  readonly examples: readonly string[];
  readonly formats: Readonly<Record<string, ExportFormat<never>>>;
  /** What the user should know of the result, and the files may not show. In ASCII, for a header. */
  readonly warning?: (result: never) => string | undefined;
}

export function defineExport<Result>(definition: {
  query: Query<never, Result>;
  examples: string[];
  formats: Record<string, ExportFormat<NoInfer<Result>>>;
  warning?: (result: NoInfer<Result>) => string | undefined;
}): Export {
  return definition;
}
