/**
 * What members say to each other through the coordinator. The envelopes are Kafka's consumer
 * protocol, so that its tools show who has which partition, and the shards ride in their user data.
 */
import { Failure } from '../../errors.ts';
import type { Edition, Group } from '../log.ts';
import { consumerProtocol } from './kafkajs-internals.ts';
import type { Claim } from './share-shards.ts';

const { MemberMetadata, MemberAssignment } = consumerProtocol;

export function encodeClaim({ topics }: Group, shards: number[], generation: number): Buffer {
  const userData = Buffer.from(JSON.stringify({ shards, generation }));
  return MemberMetadata.encode({ version: 0, topics, userData });
}

/** A claim only spares shards a move, so one that cannot be read counts as a claim to none. */
export function decodeClaim(member: string, bytes: Buffer): Claim {
  const { shards, generation } = (userData(bytes, false) ?? {}) as Claim;
  if (isShards(shards) && Number.isInteger(generation)) return { member, shards, generation };
  return { member, shards: [], generation: -1 };
}

export function encodeShare(group: Group, shards: number[], topics: Map<string, Edition>): Buffer {
  const partitions = [...topics].map(([topic, { partitions: length }]) => {
    const all = Array.from({ length }, (_, partition) => partition);
    return [topic, all.filter((partition) => shards.includes(partition % group.shards))] as const;
  });
  const userData = Buffer.from(JSON.stringify(shards));
  return MemberAssignment.encode({
    version: 0,
    assignment: Object.fromEntries(partitions),
    userData,
  });
}

export function decodeShare(bytes: Buffer): number[] {
  const shards = userData(bytes, true);
  if (isShards(shards)) return shards;
  throw new Failure(
    "the consumer group's leader is no Tailrace worker; give it a group of its own",
  );
}

/** It follows a version and a list of topics. kafkajs's decoder allocates whatever a count claims. */
function userData(bytes: Buffer, withPartitions: boolean): unknown {
  try {
    let at = 6;
    for (let topics = bytes.readUInt32BE(2); topics > 0; topics--) {
      at += 2 + bytes.readUInt16BE(at);
      if (withPartitions) at += 4 + 4 * bytes.readUInt32BE(at);
    }
    return JSON.parse(bytes.toString('utf8', at + 4, at + 4 + bytes.readUInt32BE(at)));
  } catch {
    return undefined;
  }
}

function isShards(value: unknown): value is number[] {
  return Array.isArray(value) && value.every((shard) => Number.isInteger(shard) && shard >= 0);
}
