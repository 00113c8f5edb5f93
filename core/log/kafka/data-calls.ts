/** Produce and Fetch, with record batches left as bytes. kafkajs's versions make objects of them. */
import type { FetchOptions, Partition, Position } from '../log.ts';
import type { AbortedTransaction } from '../record-batch.ts';
import { type Call, rawCall } from './kafkajs-internals.ts';

const PRODUCE = { apiName: 'Produce', apiKey: 0, apiVersion: 7 };
/** The first version that may carry zstd. */
const FETCH = { apiName: 'Fetch', apiKey: 1, apiVersion: 10 };

const NONE = -1;
const ALL_REPLICAS = -1;
const READ_COMMITTED = 1;
const REPLICATION_TIMEOUT_MS = 10_000;

export interface Shipment extends Partition {
  batch: Buffer;
}

export interface Produced extends Partition {
  errorCode: number;
  baseOffset: number;
}

export function produce(shipments: readonly Shipment[]): Call<Produced[]> {
  return rawCall(
    PRODUCE,
    (request) => {
      request.writeString(null).writeInt16(ALL_REPLICAS).writeInt32(REPLICATION_TIMEOUT_MS);
      const topics = new Set(shipments.map(({ topic }) => topic));
      request.writeInt32(topics.size);
      for (const topic of topics) {
        const own = shipments.filter((shipment) => shipment.topic === topic);
        request.writeString(topic).writeInt32(own.length);
        for (const { partition, batch } of own) request.writeInt32(partition).writeBytes(batch);
      }
    },
    (reply) => {
      const topics = reply.readArray(() => {
        const topic = reply.readString();
        return reply.readArray((): Produced => {
          const [partition, errorCode] = [reply.readInt32(), reply.readInt16()];
          const baseOffset = Number(reply.readInt64());
          reply.readInt64(); // append time
          reply.readInt64(); // log start
          return { topic, partition, errorCode, baseOffset };
        });
      });
      return topics.flat();
    },
  );
}

export interface FetchedBytes extends Partition {
  errorCode: number;
  end: number;
  aborted: AbortedTransaction[];
  bytes: Buffer | null;
}

/** Names each partition's topic anew, since the broker fills its reply in the request's order. */
export function fetch(
  from: Position[],
  { maxBytes, waitMs }: FetchOptions,
): Call<{ errorCode: number; partitions: FetchedBytes[] }> {
  return rawCall(
    FETCH,
    (request) => {
      request.writeInt32(NONE); // replica
      request.writeInt32(waitMs).writeInt32(1).writeInt32(maxBytes).writeInt8(READ_COMMITTED);
      request.writeInt32(0).writeInt32(NONE); // no fetch session
      request.writeInt32(from.length);
      for (const { topic, partition, offset } of from) {
        request.writeString(topic).writeInt32(1).writeInt32(partition);
        request.writeInt32(NONE); // leader epoch
        request.writeInt64(offset).writeInt64(NONE).writeInt32(maxBytes);
      }
      request.writeInt32(0); // topics to forget
    },
    (reply) => {
      const int64 = (): number => Number(reply.readInt64());
      reply.readInt32(); // throttle time
      const errorCode = reply.readInt16();
      reply.readInt32(); // session
      const topics = reply.readArray(() => {
        const topic = reply.readString();
        return reply.readArray((): FetchedBytes => {
          const [partition, errorCode] = [reply.readInt32(), reply.readInt16()];
          int64(); // high watermark
          const end = int64();
          int64(); // log start
          const aborted = reply.readArray(() => ({ producerId: int64(), firstOffset: int64() }));
          return { topic, partition, errorCode, end, aborted, bytes: reply.readBytes() };
        });
      });
      return { errorCode, partitions: topics.flat() };
    },
  );
}
