/**
 * Carries batches to their leaders. Small ones that leave in the same tick share a request: a live
 * feed touches every partition every few milliseconds, and a request costs both ends far more than a
 * few records do.
 */
import { Failure } from '../../errors.ts';
import { partitionKey } from '../partition-key.ts';
import type { Cluster } from './cluster.ts';
import { produce, type Produced, type Shipment } from './data-calls.ts';

const SMALL_BYTES = 32 * 1024;
/** Connections to each broker for large batches, so that one's wait for replicas holds up few others. */
const LANES = 4;

export class ProduceRequests {
  readonly #cluster: Cluster;
  /** By leader, the request that has yet to leave. */
  readonly #boarding = new Map<string, { shipments: Shipment[]; reply: Promise<Produced[]> }>();

  constructor(cluster: Cluster) {
    this.#cluster = cluster;
  }

  /** A partition may have only one batch on its way. */
  async send(leader: string, shipment: Shipment): Promise<Produced> {
    const reply = await (shipment.batch.length <= SMALL_BYTES
      ? this.#share(leader, shipment)
      : this.#cluster.send(leader, produce([shipment]), `produce ${shipment.partition % LANES}`));
    const own = reply.find(({ topic, partition }) => {
      return topic === shipment.topic && partition === shipment.partition;
    });
    if (own) return own;
    throw new Failure(`Kafka at ${leader} did not answer for ${partitionKey(shipment)}`);
  }

  #share(leader: string, shipment: Shipment): Promise<Produced[]> {
    let request = this.#boarding.get(leader);
    if (!request) {
      const shipments: Shipment[] = [];
      const reply = new Promise((depart) => process.nextTick(depart)).then(() => {
        this.#boarding.delete(leader);
        return this.#cluster.send(leader, produce(shipments), 'produce');
      });
      this.#boarding.set(leader, (request = { shipments, reply }));
    }
    request.shipments.push(shipment);
    return request.reply;
  }
}
