/**
 * The store in a folder. Each keyspace has a file, and so a write lock, of its own: one processor's
 * bulk load never holds up another's commits. A file's name carries its format version, which is
 * thus known without opening it and cannot be half written.
 */
import { createHash } from 'node:crypto';
import { mkdir, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { Failure, messageOf } from '../../errors.ts';
import type { Store } from '../store.ts';
import { EmbeddedKeyspace } from './embedded-keyspace.ts';
import { StoreFile } from './store-file.ts';

const FORMAT = '1';

/** A `scratch` store never waits for the disk, and may not survive a power cut. */
export async function openEmbeddedStore(
  folder: string,
  namespace: string,
  options: { scratch?: boolean } = {},
): Promise<Store> {
  for (const file of await filesIn(folder)) {
    const format = /\.store-v(\d+)$/.exec(file)?.[1] ?? FORMAT;
    if (format !== FORMAT) {
      throw new Failure(
        `${join(folder, file)} has store format ${format}, and this Tailrace reads format ${FORMAT}; ` +
          'use the version that wrote it, or delete the file to have it rebuilt from the log',
      );
    }
  }

  const keyspaces = new Map<string, EmbeddedKeyspace>();
  return {
    keyspace(name) {
      let keyspace = keyspaces.get(name);
      if (!keyspace) {
        const path = join(folder, fileName(namespace, name));
        keyspace = new EmbeddedKeyspace(new StoreFile(path, options.scratch ?? false), name);
        keyspaces.set(name, keyspace);
      }
      return keyspace;
    },
    now: async () => Date.now(),
    checkSafety: async () => {},
    async close() {
      for (const keyspace of keyspaces.values()) await keyspace.close();
    },
  };
}

async function filesIn(folder: string): Promise<string[]> {
  try {
    await mkdir(folder, { recursive: true });
    return await readdir(folder);
  } catch (error) {
    throw new Failure(`cannot keep the store in ${folder} (${messageOf(error)}); check --data`);
  }
}

/** The digest keeps apart names that differ only in case, or in characters unfit for a file name. */
function fileName(namespace: string, keyspace: string): string {
  const readable = `${namespace}-${keyspace}`.replace(/[^\w-]/g, '_').slice(0, 100);
  const digest = createHash('sha256').update(JSON.stringify([namespace, keyspace]));
  return `${readable}-${digest.digest('hex').slice(0, 12)}.store-v${FORMAT}`;
}
