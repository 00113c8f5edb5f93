/**
 * Notices that a topic has changed under a publisher. No append would fail: a topic that was made
 * anew takes records as the old one did, and one with more partitions takes them in the wrong place.
 */
import { Unavailable } from '../errors.ts';
import type { Log, Topic } from '../log/log.ts';
import { sameId } from '../log/same-edition.ts';

const TRUST_MS = 1000;

export class TopicWatch {
  private readonly opened = new Map<string, Topic>();
  private lookedAt = performance.now();
  private found?: string;

  constructor(private readonly log: Log) {}

  add(topic: Topic): void {
    this.opened.set(topic.name, topic);
  }

  /** Says what has changed, if anything. Asks the log at most once a second. */
  async change(): Promise<string | undefined> {
    if (this.found || performance.now() - this.lookedAt < TRUST_MS) return this.found;
    this.lookedAt = Infinity;
    try {
      const topics = await this.log.topics([...this.opened.keys()]);
      this.found = topics.map((now) => changeIn(this.opened.get(now.name)!, now)).find(Boolean);
    } catch (error) {
      // The appends have more patience with an outage, and report it when that runs out.
      if (!(error instanceof Unavailable)) throw error;
    } finally {
      this.lookedAt = performance.now();
    }
    return this.found;
  }
}

function changeIn(before: Topic, { name, id, partitions }: Topic): string | undefined {
  if (!sameId(before.id, id)) return `${name} was deleted and made anew`;
  if (before.partitions === partitions) return undefined;
  return `${name} went from ${before.partitions} to ${partitions} partitions`;
}
