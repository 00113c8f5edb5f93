/** What both logs refuse, in the same words. */
import { Failure, UsageError } from '../errors.ts';
import type { Partition } from './log.ts';
import { MAX_BATCH_BYTES } from './record-batch.ts';

/** Kafka's rule, so that a name that works embedded also works on a cluster. */
export function checkTopicName(name: string): void {
  if (/^(?!\.\.?$)[\w.-]{1,249}$/.test(name)) return;
  throw new UsageError(
    `${JSON.stringify(name)} cannot name a topic; use up to 249 letters, digits, ".", "_" and "-"`,
  );
}

export function checkBatchSize(batch: Buffer): void {
  if (batch.length <= MAX_BATCH_BYTES) return;
  throw new Failure(`a batch of ${batch.length} bytes is over the limit of ${MAX_BATCH_BYTES}`);
}

export class NoSuchPartition extends Failure {
  constructor({ topic, partition }: Partition) {
    super(
      `the log has no topic ${topic} with a partition ${partition}; ` +
        'if the topic was deleted or made anew just now, run this again',
    );
  }
}

export function logClosed(): Failure {
  return new Failure('the log is closed');
}
