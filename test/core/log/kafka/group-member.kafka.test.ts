import { randomUUID } from 'node:crypto';
import { firstValueFrom, lastValueFrom } from 'rxjs';
import { afterEach, beforeEach, describe, expect, inject, it } from 'vitest';
import { openKafkaLog } from '../../../../core/log/kafka/kafka-log.ts';
import type { Log } from '../../../../core/log/log.ts';
import { describeGroup } from '../../../stack/kafka.ts';
import { batchOf } from '../records.ts';

const brokers = inject('kafka');
const SOON = { timeout: 20_000 };

describe.skipIf(!brokers)('a group member', () => {
  let log: Log;
  let name: string;

  beforeEach(async () => {
    log = await openKafkaLog({ brokers: brokers! });
    name = `group-${randomUUID()}`;
    await log.ensureTopics([name], 4);
  });
  afterEach(() => log.close());

  async function join(shards: number) {
    const member = await log.join!({ name, topics: [name], shards });
    const history: number[][] = [];
    member.assignments.subscribe((share) => history.push(share));
    await firstValueFrom(member.assignments);
    return { member, history, shards: () => history.at(-1) };
  }

  it('shares with a newcomer, and takes over when that one leaves', async () => {
    const first = await join(4);
    expect(first.shards()).toEqual([0, 1, 2, 3]);
    const second = await join(4);
    await expect.poll(first.shards, SOON).toEqual([0, 1]);
    expect(await firstValueFrom(second.member.assignments)).toEqual([2, 3]);

    await first.member.leave();
    await expect.poll(second.shards, SOON).toEqual([0, 1, 2, 3]);
    expect(await lastValueFrom(first.member.assignments)).toEqual([0, 1]);
  });

  it('stays the single owner while standbys come', async () => {
    const owner = await join(1);
    const standbys = [await join(1), await join(1)];
    await expect.poll(() => owner.history, SOON).toEqual([[0], [0], [0]]);
    expect(standbys.map((standby) => standby.shards())).toEqual([[], []]);
  });

  it('is kept out when it shards differently', async () => {
    await join(4);
    const odd = await log.join!({ name, topics: [name], shards: 2 });
    await expect(firstValueFrom(odd.assignments)).rejects.toThrow('run with other settings');
  });

  it("shows its offsets to Kafka's own tool", async () => {
    await log.append({ topic: name, partition: 2 }, batchOf('a', 'b', 'c'));
    const { member } = await join(4);
    await member.mirror([
      { topic: name, partition: 2, offset: 1 },
      { topic: name, partition: 3, offset: 0 },
    ]);
    const rows = await describeGroup(brokers!, name);
    expect(rows.sort((a, b) => a.partition - b.partition)).toEqual([
      { topic: name, partition: 2, offset: 1, lag: 2 },
      { topic: name, partition: 3, offset: 0, lag: 0 },
    ]);
  });
});
