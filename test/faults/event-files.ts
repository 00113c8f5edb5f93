import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Event } from '../support/pipeline.ts';

/** Writes a JSON Lines file for each kind, for `ingest` to read, and returns the folder. */
export function writeEventFiles(folder: string, events: Event[]) {
  mkdirSync(folder, { recursive: true });
  for (const kind of new Set(events.map(([kind]) => kind))) {
    const lines = events.flatMap(([of, fields]) =>
      of === kind ? `${JSON.stringify(fields)}\n` : [],
    );
    writeFileSync(join(folder, `${kind.name}.jsonl`), lines.join(''));
  }
  return folder;
}
