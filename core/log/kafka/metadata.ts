/**
 * The Metadata request. Version 10 is the first to carry topic ids, which alone tell a topic from an
 * earlier one of the same name. kafkajs stops at version 6, which stays for brokers that do too.
 */
import type { Node } from './calls.ts';
import { type Call, type Decoder, rawCall, stockCall } from './kafkajs-internals.ts';

const WITH_IDS = { apiName: 'Metadata', apiKey: 3, apiVersion: 10 };
const NO_ID = Buffer.alloc(16);
const NO_TAGS = 0;

interface Metadata {
  brokers: Node[];
  controllerId: number;
  topicMetadata: {
    topic: string;
    topicId?: string;
    topicErrorCode: number;
    partitionMetadata: { partitionId: number; leader: number }[];
  }[];
}

const withoutIds = stockCall<{ topics: string[]; allowAutoTopicCreation: false }, Metadata>(
  'Metadata',
  6,
);

/** In this version the headers end in tagged fields too, which kafkajs takes for part of the body. */
export function metadata(topics: string[]): Call<Metadata> {
  const call = rawCall(
    WITH_IDS,
    (request) => {
      request.writeUVarInt(NO_TAGS).writeUVarInt(topics.length + 1);
      for (const topic of topics) {
        request.writeBuffer(NO_ID).writeUVarIntString(topic).writeUVarInt(NO_TAGS);
      }
      // Create no topic, and list no permissions on the cluster or on the topics.
      request.writeInt8(0).writeInt8(0).writeInt8(0).writeUVarInt(NO_TAGS);
    },
    readMetadata,
  );
  return { ...call, older: () => withoutIds({ topics, allowAutoTopicCreation: false }) };
}

function readMetadata(reply: Decoder): Metadata {
  const int32 = (): number => reply.readInt32();
  const skipTags = (): void => {
    for (let tags = reply.readUVarInt(); tags > 0; tags--) {
      reply.readUVarInt();
      reply.readBytes(reply.readUVarInt());
    }
  };
  const structs = <T>(read: () => T): T[] =>
    reply.readUVarIntArray(() => {
      const struct = read();
      skipTags();
      return struct;
    });

  skipTags();
  int32(); // throttle time
  const brokers = structs(() => {
    const node = { nodeId: int32(), host: reply.readUVarIntString(), port: int32() };
    reply.readUVarIntString(); // rack
    return node;
  });
  reply.readUVarIntString(); // cluster
  const controllerId = int32();
  const topicMetadata = structs(() => {
    const [topicErrorCode, topic] = [reply.readInt16(), reply.readUVarIntString()];
    const id = reply.readBytes(NO_ID.length)!;
    reply.readInt8(); // whether internal
    const partitionMetadata = structs(() => {
      reply.readInt16(); // an error, which the leader's absence shows as well
      const partition = { partitionId: int32(), leader: int32() };
      int32(); // leader epoch
      // Replicas: all, those in sync, and those offline.
      for (let list = 0; list < 3; list++) reply.readUVarIntArray(int32);
      return partition;
    });
    int32(); // permissions
    const topicId = id.equals(NO_ID) ? undefined : id.toString('base64url');
    return { topic, topicId, topicErrorCode, partitionMetadata };
  });
  return { brokers, controllerId, topicMetadata };
}
