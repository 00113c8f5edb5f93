import { Unavailable } from '../../../core/errors.ts';
import { ReadOnly } from '../../../core/store/read-only.ts';

/** A reader's writes are a courtesy. Where the store takes none, the lookup still gets its answer. */
export async function ifAllowed(writing: Promise<unknown>): Promise<void> {
  try {
    await writing;
  } catch (error) {
    if (!(error instanceof ReadOnly || error instanceof Unavailable)) throw error;
  }
}
