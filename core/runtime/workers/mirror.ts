import type { Membership, Position } from '../../log/log.ts';
import { partitionKey } from '../../log/partition-key.ts';

/** A send that failed is not reported, so an idle worker sends again this often. */
const RESEND_MS = 30_000;

/** Shows the committed offsets to the consumer group, for other monitors. */
export class Mirror {
  private readonly positions = new Map<string, Position>();
  private sentAt = -Infinity;

  constructor(private readonly membership: Membership) {}

  note(positions: readonly Position[]): void {
    for (const position of positions) this.positions.set(partitionKey(position), position);
    this.sentAt = -Infinity;
  }

  async send(): Promise<void> {
    if (this.positions.size === 0 || performance.now() - this.sentAt < RESEND_MS) return;
    this.sentAt = performance.now();
    await this.membership.mirror([...this.positions.values()]);
  }
}
