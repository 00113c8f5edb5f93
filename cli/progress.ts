/** One line on stderr that is drawn over and over. It shows only on a terminal. */
import type { Progress } from '../services/ingest/index.ts';
import { plural, warn } from './output.ts';

const ERASE = '\r\x1b[K';
const REDRAW_MS = 100;
const BAR_WIDTH = 24;

export class ProgressLine {
  private readonly startedAt = performance.now();
  private readonly timer: NodeJS.Timeout | undefined;
  private describe: (() => string) | undefined;

  constructor() {
    if (process.stderr.isTTY) this.timer = setInterval(() => this.draw(), REDRAW_MS).unref();
  }

  reading(progress: Progress): void {
    this.describe = () => describeProgress(progress, (performance.now() - this.startedAt) / 1000);
  }

  waiting(eventsLeft: number): void {
    this.describe = () => `updating the views: ${plural(eventsLeft, 'event')} to go`;
  }

  /** Prints a line that stays, above the one that moves. */
  say(message: string): void {
    if (this.timer) process.stderr.write(ERASE);
    warn(message);
  }

  close(): void {
    clearInterval(this.timer);
    if (this.timer) process.stderr.write(ERASE);
  }

  private draw(): void {
    // A line that wrapped could not be erased.
    const width = (process.stderr.columns || 80) - 1;
    if (this.describe) process.stderr.write(ERASE + this.describe().slice(0, width));
  }
}

export function describeProgress(progress: Progress, seconds: number): string {
  const { published, rejected, bytes, totalBytes } = progress;
  const parts = [
    plural(published, 'event'),
    `${Math.round(published / seconds).toLocaleString('en')}/s`,
  ];
  if (rejected > 0) parts.push(`${rejected.toLocaleString('en')} rejected`);
  if (totalBytes) {
    const share = Math.min(1, bytes / totalBytes);
    const bar = '█'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
    parts.unshift(`${bar} ${Math.floor(share * 100)}%`);
  }
  return parts.join('  ');
}
