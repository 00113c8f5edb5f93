import { fileURLToPath } from 'node:url';

/** A file of the source tree, for this code that runs from dist/. */
export function sourcePath(fromRoot: string): string {
  return fileURLToPath(new URL(`../../../${fromRoot}`, import.meta.url));
}
