/**
 * What one format version looks like when stored. Each has a folder here, made by `npm run formats`:
 *
 *     data.tar.gz      an embedded data folder
 *     topics.json.gz   the same events in Kafka
 *     redis.rdb.gz     the views of those topics
 *     record.json.gz   the settings, the generated events, and the answers that both stores gave
 */
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync, gzipSync } from 'node:zlib';

/** Goes up with any version that is stored: the log's, the store's, the runtime's or a processor's. */
const CURRENT = 1;
const HERE = fileURLToPath(new URL('.', import.meta.url));

/** A result of null stands for "not found". */
export type Answer = [query: string, parameters: object, result: unknown];

export interface Outcome {
  answers: Answer[];
  rejects: object[];
}

export interface FixtureRecord {
  settings: { namespace: string; topicPrefix: string };
  events: [kind: string, fields: object][];
  embedded: Outcome;
  servers: Outcome;
}

export class Fixture {
  constructor(readonly version = CURRENT) {}

  static all() {
    const versions = readdirSync(HERE).flatMap((name) => /^v(\d+)$/.exec(name)?.[1] ?? []);
    return [...new Set([...versions.map(Number), CURRENT])].map((version) => new Fixture(version));
  }

  get isCurrent() {
    return this.version === CURRENT;
  }

  get record(): FixtureRecord {
    return JSON.parse(this.read('record.json').toString());
  }

  read(name: string) {
    return gunzipSync(readFileSync(join(HERE, `v${this.version}`, `${name}.gz`)));
  }

  write(name: string, content: Buffer | string) {
    const folder = join(HERE, `v${this.version}`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `${name}.gz`), gzipSync(content, { level: 9 }));
  }
}
