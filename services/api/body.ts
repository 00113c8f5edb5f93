/** Bodies are JSON whatever their Content-Type says, so a bare `curl -d` works. */
import { isUtf8 } from 'node:buffer';
import { messageOf, UsageError } from '../../core/errors.ts';
import { BadEventAt } from '../../core/events/sender.ts';
import { MAX_NESTING } from '../../core/limits.ts';

/** Undefined for an empty body. */
export function jsonIn(body: unknown): unknown {
  const text = textOf(body);
  try {
    return text === '' ? undefined : JSON.parse(text);
  } catch (error) {
    throw new UsageError(`the body is not JSON: ${messageOf(error)}`);
  }
}

/** One event, an array of them, or JSON Lines. Blank lines do not count towards an index. */
export function eventsIn(body: unknown): unknown[] {
  const text = textOf(body);
  if (text === '') throw new UsageError('the body is empty; send an event, an array or JSON Lines');
  try {
    const json: unknown = JSON.parse(text);
    return Array.isArray(json) ? json : [json];
  } catch (error) {
    if (text.startsWith('[')) throw new UsageError(`the body is not JSON: ${messageOf(error)}`);
    return text.split(/[\r\n]\s*/).map(eventOnLine);
  }
}

function eventOnLine(line: string, index: number): unknown {
  try {
    return JSON.parse(line);
  } catch (error) {
    throw new BadEventAt(index, `not JSON: ${messageOf(error)}`);
  }
}

function textOf(body: unknown): string {
  if (!Buffer.isBuffer(body)) return '';
  if (!isUtf8(body))
    throw new UsageError(
      'the body is not UTF-8; send it uncompressed, and name its charset in Content-Type',
    );
  const text = body.toString().trim();
  checkDepth(text);
  return text;
}

function checkDepth(json: string): void {
  let [depth, quoted] = [0, false];
  for (let i = 0; i < json.length; i++) {
    const character = json[i];
    if (character === '"') quoted = !quoted;
    // No string spans lines, so one left open must not hide the lines after it.
    else if (character === '\n' || character === '\r') quoted = false;
    else if (quoted) i += character === '\\' ? 1 : 0;
    else if (character === ']' || character === '}') depth--;
    else if ((character === '[' || character === '{') && ++depth > MAX_NESTING) {
      throw new UsageError(`the body nests more than ${MAX_NESTING} deep`);
    }
  }
}
