/**
 * A user's function, made total: what it throws becomes a value. A pure function fails on a row
 * every time, so a row that gave nothing when it came takes nothing away when it goes.
 */
import { show } from './checks.ts';

const MAX_REASON_LENGTH = 500;
const OUR_FRAME = new RegExp(
  `\\bnode:|<anonymous>\\)|${new URL('../..', import.meta.url).pathname.replace(/\W/g, '\\$&')}(library|core)/`,
);

export class Fault {
  constructor(
    readonly reason: string,
    /** What the function was given, so that one bad row in place of another counts as a change. */
    readonly given: unknown[],
  ) {}
}

export function attempt<Given extends unknown[], Result>(
  rule: (...given: Given) => Result,
): (...given: Given) => Result | Fault {
  return (...given) => {
    try {
      return rule(...given);
    } catch (error) {
      return new Fault(reasonOf(error), given);
    }
  };
}

/** The message, and the place in the user's code. */
function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return show(error).slice(0, MAX_REASON_LENGTH);
  const frames = String(error.stack).match(/(?<=^ {4})at .*/gm);
  const frame = frames?.find((line) => !OUR_FRAME.test(line));
  return `${String(error.message).slice(0, MAX_REASON_LENGTH)}${frame ? `, ${frame}` : ''}`;
}
