/**
 * A response of server-sent events. While its reader lags, each slot keeps only its latest event,
 * so a slow reader costs no more memory than a quick one, and never works through stale results.
 */
import type { Writable } from 'node:stream';

/** Well within the minute after which proxies tend to drop a silent response. */
const KEEP_ALIVE_MS = 15_000;

export class EventStream {
  private readonly waiting = new Map<number, string>();

  constructor(private readonly response: Writable) {
    const keepAlive = setInterval(() => {
      if (this.ready) response.write(':\n\n');
    }, KEEP_ALIVE_MS);
    response.on('drain', () => this.flush()).on('close', () => clearInterval(keepAlive));
  }

  /** `json` holds no line break. */
  send(slot: number, json: string, event?: string): void {
    this.waiting.set(slot, `${event ? `event: ${event}\n` : ''}data: ${json}\n\n`);
    this.flush();
  }

  /** Waits for no reader that has stopped reading. */
  end(): void {
    if (this.ready) this.response.end();
    else this.response.destroy();
  }

  private get ready(): boolean {
    return !this.response.writableNeedDrain && !this.response.writableEnded;
  }

  /** Slots leave in the order that they first waited in, so a busy one starves no other. */
  private flush(): void {
    for (const [slot, text] of this.waiting) {
      if (!this.ready) return;
      this.waiting.delete(slot);
      this.response.write(text);
    }
  }
}
