import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe } from 'vitest';
import { openEmbeddedStore } from '../../../../core/store/embedded/embedded-store.ts';
import { storeContract } from '../store-contract.ts';

const root = mkdtempSync(join(tmpdir(), 'tailrace-store-'));
afterAll(() => rmSync(root, { recursive: true }));

describe('the embedded store', () => {
  storeContract((namespace) => openEmbeddedStore(join(root, 'contract'), namespace));
});
