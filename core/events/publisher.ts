import { BadEvent, Failure } from '../errors.ts';
import type { Position } from '../log/log.ts';
import { partitionOf } from '../log/partitioner.ts';
import { MAX_RECORD_BYTES } from '../log/record-batch.ts';
import { Codec, type Encoder } from './codec.ts';
import { PREFIX, PREFIX_BYTES, type EncodedEvents } from './encoded-events.ts';
import type { RecordType } from './kind.ts';
import { Outbox, type Lane } from './outbox.ts';
import { writeKey } from './record-key.ts';
import { TopicWatch } from './topic-watch.ts';
import { partitionsOf, type Topics } from './topics.ts';

/** Where each record is put together: its key, then its value. */
const scratch = Buffer.allocUnsafeSlow(MAX_RECORD_BYTES);

/** Encodes events straight into record batches, with no object or promise for each. */
export class Publisher {
  private readonly outbox: Outbox;
  private readonly watch: TopicWatch;
  private readonly opened = new Map<RecordType<never>, Promise<(event: never) => void>>();
  private readonly ready = new Map<RecordType<never>, { lanes: Lane[]; header: Buffer }>();

  /** `onTopic` hears of each record type before its first event. */
  constructor(
    private readonly topics: Topics,
    private readonly onTopic?: (type: RecordType<never>) => void,
  ) {
    this.outbox = new Outbox(topics.log);
    this.watch = new TopicWatch(topics.log);
  }

  /**
   * Makes sure of the topic, and returns the function that publishes to it. That takes an event in
   * its normal form, and throws `BadEvent` if the record would be too large.
   */
  topic<E extends object>(type: RecordType<E>): Promise<(event: E) => void> {
    if (!this.opened.has(type)) this.opened.set(type, this.open(type));
    return this.opened.get(type) as Promise<(event: E) => void>;
  }

  /** Publishes events that are Avro already. `topic` must have resolved for their type. */
  addEncoded(type: RecordType<never>, { bytes, start, end }: EncodedEvents): void {
    const { outbox } = this;
    const { lanes, header } = this.ready.get(type)!;
    for (let at = start; at < end;) {
      const fields = at + PREFIX_BYTES;
      const key = fields + bytes[at + PREFIX.keyStart]!;
      const keyLength = bytes[at + PREFIX.keyLength]!;
      at = fields + bytes[at + PREFIX.length]!;
      const lane = lanes[partitionOf(bytes, keyLength, lanes.length, key)]!;
      outbox
        .writerFor(lane, keyLength + header.length + at - fields)
        .addFramed(bytes, key, keyLength, header, fields, at - fields, outbox.now);
    }
  }

  /** The bytes that an event would take. Throws `BadEvent` if that is too many. */
  static sizeOf<E extends object>(type: RecordType<E>, event: E): number {
    return encode(Codec.of(type).encode, event, writeKey(type.keyOf(event), scratch));
  }

  /** Back-pressure: await it between chunks of events. Fails once the publisher is outdated. */
  async room(): Promise<void> {
    await this.outbox.room();
    const change = await this.watch.change();
    if (change) throw new Failure(`${change} during this write; run it again`);
  }

  /** Whether a topic was made anew or has gained partitions, so that a new publisher is needed. */
  async isOutdated(): Promise<boolean> {
    return (await this.watch.change()) !== undefined;
  }

  /** Resolves once the log has every event published so far. */
  flush(): Promise<void> {
    return this.outbox.flush();
  }

  /** How far a processor must read to have seen every flushed event. */
  positions(): Position[] {
    return this.outbox.positions();
  }

  private async open<E extends object>(type: RecordType<E>): Promise<(event: E) => void> {
    const [topic] = await this.topics.ensure([type]);
    this.watch.add(topic!);
    const lanes = partitionsOf(topic!).map((partition) => this.outbox.lane(partition));
    const codec = this.topics.codecOf(type);
    const header = await codec.headerFor(topic!.name);
    const encoder = codec.encoderWith(header);
    this.ready.set(type, { lanes, header });
    this.onTopic?.(type);

    return (event) => {
      const keyEnd = writeKey(type.keyOf(event), scratch);
      const end = encode(encoder, event, keyEnd);
      const lane = lanes[partitionOf(scratch, keyEnd, lanes.length)]!;
      this.outbox.writerFor(lane, end).addInPlace(scratch, keyEnd, end, this.outbox.now);
    };
  }
}

function encode<E extends object>(encoder: Encoder<E>, event: E, keyEnd: number): number {
  const end = encoder(event, scratch, keyEnd);
  if (end < 0) throw new BadEvent(`the event is larger than ${MAX_RECORD_BYTES >> 20} MiB`);
  return end;
}
