import type { RecordType } from '../core/events/kind.ts';

/** A row of a file that could not become an event. */
export interface RejectedRow {
  source: string;
  line: number | null;
  kind: string | null;
  reason: string;
  bytes: Buffer;
  heading: string | null;
  time: number | null;
  partition: number | null;
  offset: number | null;
}

export const rejects: RecordType<RejectedRow> = {
  name: 'rejects',
  schema: new URL('rejects.avsc', import.meta.url),
  keyOf: (reject) => reject.source,
};
