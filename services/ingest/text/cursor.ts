/** A place in text that arrives in chunks. It knows its line, and forgets what lies behind it. */

/** A record's text and first line. One with a `problem` is not whole, and must not be parsed. */
export type OnRecord = (text: string, line: number, problem?: string) => void;

export class Cursor {
  text = '';
  at = 0;
  line = 1;

  append(chunk: string): void {
    // Joining makes a flat string, which is quicker to scan than the pair that `+` makes.
    this.text = [this.text.slice(this.at), chunk].join('');
    this.at = 0;
  }

  get remaining(): number {
    return this.text.length - this.at;
  }

  peek(length: number): string {
    return this.text.slice(this.at, this.at + length);
  }

  take(length: number): string {
    const taken = this.peek(length);
    this.at += taken.length;
    for (let i = taken.indexOf('\n'); i >= 0; i = taken.indexOf('\n', i + 1)) this.line++;
    return taken;
  }

  /** The next match of a global pattern, at least `from` characters ahead, and how far ahead. */
  find(pattern: RegExp, from: number): { distance: number; match: RegExpExecArray } | undefined {
    pattern.lastIndex = this.at + from;
    const match = pattern.exec(this.text);
    return match ? { distance: match.index - this.at, match } : undefined;
  }
}
