/** Rejects as a file that can be mended and ingested. Avro becomes JSON, if its schema is known. */
import type { Connection } from '../core/connection.ts';
import { Failure } from '../core/errors.ts';
import { AvroInput } from '../core/events/avro/input.ts';
import { asJson, readerOf } from '../core/events/avro/reader.ts';
import type { Kind } from '../core/events/kind.ts';
import { FRAME_BYTES, schemaIdOf } from '../core/events/registry/registry.ts';
import type { Topics } from '../core/events/topics.ts';
import { exportedLine } from '../schemas/exported-reject.ts';
import type { Catalog } from './catalog.ts';
import { gatherRejects } from './rejects.ts';

/** A line for each reject. */
export async function exportRejects(connection: Connection, catalog: Catalog): Promise<string[]> {
  const topics = await connection.topics();
  const all = await gatherRejects(connection, catalog.enabled);
  const records = new Set(all.filter(({ offset }) => offset !== null));
  const ids = new Set([...records].map(({ bytes }) => schemaIdOf(bytes, 0, bytes.length)));
  for (const id of ids) await topics.registry.learn(id);

  return all.map((reject) => {
    const kind = catalog.kinds.find(({ name }) => name === reject.kind);
    const json = kind && records.has(reject) ? jsonIn(reject.bytes, kind, topics) : undefined;
    return exportedLine(reject, json ?? reject.bytes.toString());
  });
}

/** For a framed value: by our schema if the writer's resolves to it, and else as it was written. */
function jsonIn(value: Buffer, kind: Kind, topics: Topics): string | undefined {
  const id = schemaIdOf(value, 0, value.length);
  if (id < 0 && value[0] !== 0xc3) return undefined;
  const writer = id < 0 ? undefined : ifPossible(() => topics.registry.schemaOf(id));
  if (writer === 'json') return value.toString('utf8', FRAME_BYTES);
  const payload = new AvroInput().over(value, FRAME_BYTES, value.length);
  return (
    ifPossible(() => asJson(topics.codecOf(kind).decode(value, 0, value.length))) ??
    (writer && ifPossible(() => asJson(readerOf(writer)(payload, 0))))
  );
}

function ifPossible<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}
