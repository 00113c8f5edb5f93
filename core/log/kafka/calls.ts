/**
 * The requests that kafkajs encodes for us, typed as far as we use them. Each version is one that
 * Kafka 3.x and 4.x both serve.
 */
import { stockCall } from './kafkajs-internals.ts';

interface Status {
  errorCode: number;
}

interface Explained extends Status {
  errorMessage: string | null;
}

export interface Node {
  nodeId: number;
  host: string;
  port: number;
}

export const createTopics = stockCall<
  {
    topics: {
      topic: string;
      numPartitions: number;
      replicationFactor: number;
      configEntries: { name: string; value: string }[];
    }[];
    timeout: number;
  },
  { topicErrors: (Explained & { topic: string })[] }
>('CreateTopics', 3);

export const describeConfigs = stockCall<
  { resources: { type: number; name: string; configNames: string[] }[] },
  { resources: (Status & { resourceName: string; configEntries: { configValue: string }[] })[] }
>('DescribeConfigs', 2);

/** Reads committed records only, so the latest offset is the last stable one. */
export const listOffsets = stockCall<
  { topics: { topic: string; partitions: { partition: number; timestamp: number }[] }[] },
  { responses: { topic: string; partitions: (Status & { partition: number; offset: string })[] }[] }
>('ListOffsets', 3);

export const initProducerId = stockCall<
  { transactionalId: null },
  Status & { producerId: string; producerEpoch: number }
>('InitProducerId', 1);

export const findCoordinator = stockCall<{ groupId: string }, Status & { coordinator: Node }>(
  'GroupCoordinator',
  2,
);

interface Member {
  groupId: string;
  memberId: string;
}

export const joinGroup = stockCall<
  Member & {
    sessionTimeout: number;
    rebalanceTimeout: number;
    protocolType: 'consumer';
    groupProtocols: { name: string; metadata: Buffer }[];
  },
  Status & {
    generationId: number;
    memberId: string;
    /** Empty for all but the leader. */
    members: { memberId: string; memberMetadata: Buffer }[];
  }
>('JoinGroup', 4);

export const syncGroup = stockCall<
  Member & {
    generationId: number;
    groupAssignment: { memberId: string; memberAssignment: Buffer }[];
  },
  Status & { memberAssignment: Buffer }
>('SyncGroup', 2);

export const heartbeat = stockCall<Member & { groupGenerationId: number }, Status>('Heartbeat', 2);

export const leaveGroup = stockCall<Member, Status>('LeaveGroup', 2);

export const offsetCommit = stockCall<
  Member & {
    groupGenerationId: number;
    topics: { topic: string; partitions: { partition: number; offset: number }[] }[];
  },
  unknown
>('OffsetCommit', 5);
