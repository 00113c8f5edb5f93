/**
 * Everything that we take from beneath kafkajs's public API, and the reason its version is pinned:
 * its connection (framing, version check, SASL), its request codecs and its table of errors.
 */
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import type { AssignerProtocol } from 'kafkajs';
import type { KafkaOptions } from './options.ts';

export interface Encoder {
  writeInt8(value: number): this;
  writeInt16(value: number): this;
  writeInt32(value: number): this;
  writeInt64(value: number): this;
  writeString(value: string | null): this;
  writeBytes(value: Buffer): this;
  /** With no length before it. */
  writeBuffer(value: Buffer): this;
  writeUVarInt(value: number): this;
  writeUVarIntString(value: string): this;
}

export interface Decoder {
  readInt8(): number;
  readInt16(): number;
  readInt32(): number;
  readInt64(): bigint;
  readString(): string;
  /** A view of the reply, not a copy. */
  readBytes(length?: number): Buffer | null;
  readArray<T>(item: () => T): T[];
  readUVarInt(): number;
  readUVarIntString(): string;
  readUVarIntArray<T>(item: () => T): T[];
}

/** A request, and how to read its reply. Error codes are left in the reply. */
export interface Call<Reply> {
  request: { apiKey: number; apiVersion: number; apiName: string; encode(): Promise<Encoder> };
  decode: (reply: Buffer) => Reply | Promise<Reply>;
  /** What to send in its place to a broker that lacks this version. */
  older?: () => Call<Reply>;
}

export interface Wire {
  /** Resolves once the socket is connected and authenticated. */
  ready: Promise<void>;
  send<Reply>(call: Call<Reply>): Promise<Reply>;
}

interface Connection {
  requestQueue: { scheduleCheckPendingRequests(): void; maybeThrottle(): void };
  send<Reply>(call: object): Promise<Reply>;
}

interface Broker {
  connect(): Promise<void>;
  /** By API key, once connected. */
  versions: Record<number, { maxVersion: number } | undefined>;
}

const require = createRequire(import.meta.url);
const Broker: new (options: object) => Broker = require('kafkajs/src/broker');
const Pool: new (options: object) => {
  pool: [Connection];
} = require('kafkajs/src/network/connectionPool');
const EncoderClass: new () => Encoder = require('kafkajs/src/protocol/encoder');
const DecoderClass: new (bytes: Buffer) => Decoder = require('kafkajs/src/protocol/decoder');
const { requests } = require('kafkajs/src/protocol/requests');

export const consumerProtocol: typeof AssignerProtocol = require('kafkajs/src/consumer/assignerProtocol');

export const describeError: (code: number) => {
  type: string;
  message: string;
  retriable: boolean;
} = require('kafkajs/src/protocol/error').createErrorFromCode;

const ignore = (): void => {};
const silence = {
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ignore,
  namespace: () => silence,
};

/** Speaks Kafka on a socket that is still connecting. The caller owns the socket and all timeouts. */
export function openWire(socket: Socket, connected: string, sasl: KafkaOptions['sasl']): Wire {
  const connectionPool = new Pool({
    socketFactory: ({ onConnect }: { onConnect: () => void }) => socket.once(connected, onConnect),
    // kafkajs adds a function to this object, and the settings must stay fit to send to a thread.
    sasl: sasl && { ...sasl },
    clientId: 'tailrace',
    logger: silence,
    connectionTimeout: 60_000,
    enforceRequestTimeout: false,
  });
  const [connection] = connectionPool.pool;
  // This timer re-arms itself every millisecond on an idle connection. It serves only to pause for
  // quotas, which the broker enforces anyway by not reading.
  connection.requestQueue.scheduleCheckPendingRequests = ignore;
  connection.requestQueue.maybeThrottle = ignore;
  const broker = new Broker({ connectionPool, logger: silence });
  return {
    ready: broker.connect(),
    send(call) {
      const { apiKey, apiVersion } = call.request;
      const served = apiVersion <= (broker.versions[apiKey]?.maxVersion ?? -1);
      const { request, decode } = served ? call : (call.older?.() ?? call);
      return connection.send({ request, response: { decode, parse: (reply: unknown) => reply } });
    },
  };
}

/** A call in kafkajs's own codec. */
export function stockCall<Args, Reply>(api: string, version: number): (args: Args) => Call<Reply> {
  return (args) => {
    const { request, response } = requests[api].protocol({ version })(args);
    return { request, decode: response.decode };
  };
}

/** A call whose bytes we write and read ourselves. */
export function rawCall<Reply>(
  api: Omit<Call<Reply>['request'], 'encode'>,
  write: (encoder: Encoder) => void,
  read: (decoder: Decoder) => Reply,
): Call<Reply> {
  const encode = async (): Promise<Encoder> => {
    const encoder = new EncoderClass();
    write(encoder);
    return encoder;
  };
  return { request: { encode, ...api }, decode: (reply) => read(new DecoderClass(reply)) };
}
