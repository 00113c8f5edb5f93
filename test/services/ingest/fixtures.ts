import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { RecordType } from '../../../core/events/kind.ts';
import type { RejectedRow } from '../../../schemas/rejects.ts';
import type { Outlet } from '../../../services/ingest/delivery.ts';
import { ingest, type IngestOptions } from '../../../services/ingest/index.ts';

/** Keeps what is published, in order. */
export class Collector implements Outlet {
  readonly events: Record<string, unknown>[] = [];
  readonly rejects: RejectedRow[] = [];
  flushed = 0;

  async topic<E extends object>(type: RecordType<E>): Promise<(event: E) => void> {
    const list = (type.name === 'rejects' ? this.rejects : this.events) as object[];
    return (event) => void list.push(event);
  }

  async room(): Promise<void> {}

  async flush(): Promise<void> {
    this.flushed = this.events.length;
  }
}

/** A folder with these files, which goes when the test ends. */
export function folderOf(files: Record<string, string | Buffer>): string {
  const folder = mkdtempSync(join(tmpdir(), 'tailrace-ingest-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export async function ingestPath(path: string, options: IngestOptions = {}) {
  const log = new Collector();
  const warnings: string[] = [];
  const onWarning = (_: string, warning: string) => void warnings.push(warning);
  const report = await ingest(log, [path], { onWarning, ...options });
  const problems = log.rejects.map(({ line, reason }) => `${line}: ${reason}`);
  return {
    events: log.events,
    rejects: log.rejects,
    problems,
    warnings,
    report,
    file: report.files[0]!,
  };
}

/** The default name says nothing of the content. */
export function ingestText(content: string | Buffer, options: IngestOptions = {}, name = 'data') {
  return ingestPath(join(folderOf({ [name]: content }), name), options);
}
