/**
 * The log on a Kafka cluster. Reads ride out a change of leader and then report `Unavailable`;
 * appends hold on for longer, since only they can resend without repeating.
 */
import type { Log, Membership } from '../log.ts';
import { logClosed } from '../refusals.ts';
import { Cluster } from './cluster.ts';
import { Fetcher } from './fetcher.ts';
import { GroupMember } from './group-member.ts';
import type { KafkaOptions } from './options.ts';
import { Producer } from './producer.ts';
import { ensureTopics, findExtents, findTopics } from './topics.ts';
import { within } from './within.ts';

/** How long closing waits for the appends that are under way. */
const DRAIN_MS = 5_000;

/** Tries each broker once, so that a wrong address or login fails at once. */
export async function openKafkaLog(options: KafkaOptions): Promise<Log> {
  const cluster = new Cluster(options);
  try {
    await cluster.describe([]);
  } catch (error) {
    cluster.close();
    throw error;
  }

  const producer = new Producer(cluster);
  const fetcher = new Fetcher(cluster);
  const members = new Set<Membership>();
  return {
    topics: (names) => cluster.persist(() => findTopics(cluster, names)),
    ensureTopics: (names, partitions) => ensureTopics(cluster, names, partitions),
    extents: (partitions) => cluster.persist(() => findExtents(cluster, partitions)),
    append: (to, batch) => producer.append(to, batch),

    async fetch(from, fetchOptions) {
      if (cluster.closed) throw logClosed();
      return fetcher.fetch(from, fetchOptions).catch((error: unknown) => {
        if (cluster.closed) return [];
        throw error;
      });
    },

    async join(group) {
      if (cluster.closed) throw logClosed();
      const member = new GroupMember(options, group);
      const forget = (): void => void members.delete(member);
      members.add(member);
      member.assignments.subscribe({ error: forget, complete: forget });
      return member;
    },

    async close() {
      const leaving = [...members].map((member) => member.leave());
      await Promise.all([within(DRAIN_MS, producer.settled()), ...leaving]);
      cluster.close();
    },
  };
}
