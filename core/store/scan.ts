import type { KeyType, Reader, ScanPage } from './store.ts';

export type Entries = Map<string, ScanPage['entries'][number]['value']>;

/** All of a key, read a page at a time so that a large one does not stall the store. */
export async function scanAll(reader: Reader, key: string, type: KeyType): Promise<Entries> {
  const entries: Entries = new Map();
  let cursor: string | undefined;
  do {
    const page = await reader.scan(key, type, cursor);
    for (const { name, value } of page.entries) entries.set(name, value);
    cursor = page.cursor;
  } while (cursor !== undefined);
  return entries;
}

export async function scanHash(reader: Reader, key: string): Promise<Map<string, Buffer>> {
  return (await scanAll(reader, key, 'hash')) as Map<string, Buffer>;
}

export async function scanSet(reader: Reader, key: string): Promise<string[]> {
  return [...(await scanAll(reader, key, 'set')).keys()];
}
