/**
 * V8's defaults suit a heap that is large or quiet. A worker's is small and busy, and was collected
 * in full every few seconds, which was most of a live feed's worst delays.
 */
import { setFlagsFromString } from 'node:v8';

/**
 * Only for a process that is ours alone, since the flags hold for all its threads. They also void
 * the cached code of Node's own modules, so each thread takes some 40 ms longer to start.
 */
export function tuneCollector(): void {
  // What a backlog keeps for a second would be judged long-lived, and made in the old generation
  // from then on, though a live feed drops it in milliseconds.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // Left to itself, V8 lets a small heap grow by as little as a tenth between collections.
  setFlagsFromString('--heap-growing-percent=100');
}
