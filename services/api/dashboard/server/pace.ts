/**
 * Changes show together and at a pace that can be read, so two cards seldom disagree about one
 * figure. A first answer, or a change after a quiet spell, does not wait for the beat.
 */
import type { Cell } from '../ui/cell.ts';
import { isLoading, type Answer } from './answer.ts';

const BEAT_MS = 700;
/** Time for the rest of one commit's changes to arrive. */
const GATHER_MS = 30;

const waiting = new Map<Cell<Answer<unknown>>, Answer<unknown>>();
let beat: ReturnType<typeof setTimeout> | undefined;

export function showInStep(cell: Cell<Answer<unknown>>, answer: Answer<unknown>): void {
  if (isLoading(cell.value)) return cell.set(answer);
  waiting.set(cell, answer);
  beat ??= setTimeout(showWaiting, GATHER_MS);
}

function showWaiting(): void {
  beat = waiting.size > 0 ? setTimeout(showWaiting, BEAT_MS) : undefined;
  for (const [cell, answer] of waiting) cell.set(answer);
  waiting.clear();
}
