/** One XML part of a workbook, as a stream of calls. Names come without their namespace prefixes. */
import { SaxesParser } from 'saxes';
import { messageOf } from '../../../core/errors.ts';
import { MAX_NESTING } from '../../../core/limits.ts';
import { MAX_ROW_LENGTH } from '../text/lines.ts';
import { decode } from '../text/decode.ts';
import { Unreadable } from '../input/source.ts';

/** A cell of 20 characters may stand for a text of 32,767, so a step must hold few cells. */
const STEP = 8 * 1024;

export type Attributes = Partial<Record<string, string>>;

interface Visitor {
  open(name: string, attributes: Attributes, parent: string | undefined): void;
  /** `text` is that of an element with no others in it. */
  close?(name: string, text: string, parent: string | undefined): void;
}

/** Yields after each step, for the caller to take what its visitor has gathered. */
export async function* scan(bytes: AsyncIterable<Buffer>, visitor: Visitor): AsyncGenerator<void> {
  const parser = new SaxesParser({ position: false, xmlns: false });
  const path: string[] = [];
  let text = '';
  let sinceTag = 0;
  parser.on('opentag', ({ name, attributes }) => {
    const local = name.slice(name.indexOf(':') + 1);
    visitor.open(local, attributes, path.at(-1));
    if (path.push(local) > MAX_NESTING) throw damaged(`it nests more than ${MAX_NESTING} deep`);
    text = '';
    sinceTag = 0;
  });
  parser.on('closetag', () => {
    const name = path.pop()!;
    visitor.close?.(name, text, path.at(-1));
  });
  parser.on('text', (more) => (text += more));
  parser.on('cdata', (more) => (text += more));
  parser.on('error', (error) => {
    throw damaged(messageOf(error).slice(0, 200));
  });

  for await (const chunk of decode(bytes, 'utf-8', () => {})) {
    sinceTag += chunk.length;
    if (sinceTag > MAX_ROW_LENGTH) throw damaged(`an element is over ${MAX_ROW_LENGTH} characters`);
    for (let at = 0; at < chunk.length; at += STEP) {
      parser.write(chunk.slice(at, at + STEP));
      yield;
    }
  }
  parser.close();
}

export async function scanWhole(bytes: AsyncIterable<Buffer>, visitor: Visitor): Promise<void> {
  for await (const _ of scan(bytes, visitor));
}

export function damaged(cause: string): Unreadable {
  return new Unreadable(`the workbook is damaged (${cause}); open it and save it again`);
}
