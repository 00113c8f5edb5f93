/**
 * What members say to each other through the coordinator. The envelopes are Kafka's consumer
 * protocol, so that its tools show who has which partition, and the shards ride in their user data.
 */
import type { Edition, Group } from '../log.ts';
import { consumerProtocol } from './kafkajs-internals.ts';
import type { Claim } from './share-shards.ts';

const { MemberMetadata, MemberAssignment } = consumerProtocol;

export function encodeClaim({ topics }: Group, shards: number[], generation: number): Buffer {
  const userData = Buffer.from(JSON.stringify({ shards, generation }));
  return MemberMetadata.encode({ version: 0, topics, userData });
}

export function decodeClaim(member: string, bytes: Buffer): Claim {
  const held = JSON.parse(MemberMetadata.decode(bytes)!.userData.toString()) as Claim;
  return { member, shards: held.shards, generation: held.generation };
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
  return JSON.parse(MemberAssignment.decode(bytes)!.userData.toString()) as number[];
}
