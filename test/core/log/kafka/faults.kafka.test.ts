import { randomUUID } from 'node:crypto';
import { firstValueFrom, lastValueFrom } from 'rxjs';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, inject, it } from 'vitest';
import { Unavailable } from '../../../../core/errors.ts';
import { openKafkaLog } from '../../../../core/log/kafka/kafka-log.ts';
import type { KafkaOptions } from '../../../../core/log/kafka/options.ts';
import type { Log } from '../../../../core/log/log.ts';
import { type KafkaServer, startKafka } from '../../../stack/kafka.ts';
import { freePort } from '../../../stack/ports.ts';
import { type Proxy, startProxy } from '../../../stack/proxy.ts';
import { AT_ONCE, PATIENTLY } from '../log-contract.ts';
import { batchOf, valuesOf } from '../records.ts';

const SOON = { timeout: 30_000 };

describe.skipIf(!inject('kafka'))('the Kafka log on a cluster with faults', () => {
  let proxy: Proxy;
  const servers: KafkaServer[] = [];
  const logs: Log[] = [];
  let log: Log;
  let topic: string;

  const at = (partition: number, offset = 0) => ({ topic, partition, offset });
  const valuesIn = async (partition: number) =>
    valuesOf((await log.fetch([at(partition)], AT_ONCE)).flatMap(({ batches }) => batches));
  async function open(options: Partial<KafkaOptions> = {}): Promise<Log> {
    const opened = await openKafkaLog({ brokers: servers[0]!.brokers, ...options });
    logs.push(opened);
    return opened;
  }

  beforeAll(async () => {
    const port = await freePort();
    proxy = await startProxy(port);
    servers.push(await startKafka({ port, advertisedPort: proxy.port }));
  });
  beforeEach(async () => {
    proxy.restore();
    log = await open();
    topic = `faults-${randomUUID()}`;
    await log.ensureTopics([topic], 2);
  });
  afterEach(() => Promise.all(logs.splice(0).map((each) => each.close())));
  afterAll(() => Promise.all([proxy.stop(), ...servers.map((server) => server.stop())]));

  it('appends once when the acknowledgement is lost', async () => {
    const lost = proxy.loseReplyTo('unheard');
    const appends = ['first', 'unheard', 'last'].map((value) => log.append(at(0), batchOf(value)));
    await lost;
    expect(await Promise.all(appends)).toEqual([1, 2, 3]);
    expect(await valuesIn(0)).toEqual(['first', 'unheard', 'last']);
  });

  it('does not mistake the next batch for one that it gave up on', async () => {
    const hasty = await open({ outageMs: 0 });
    await log.append(at(0), batchOf('first'));
    const lost = proxy.loseReplyTo('unheard');
    const appends = ['unheard', 'behind'].map((value) => hasty.append(at(0), batchOf(value)));
    await Promise.all([lost, ...appends.map((each) => expect(each).rejects.toThrow(Unavailable))]);
    await hasty.append(at(0), batchOf('another'));
    expect(await valuesIn(0)).toEqual(['first', 'unheard', 'another']);
  });

  it('reports an outage, and works again after it', async () => {
    proxy.cut();
    await expect(log.fetch([at(0)], PATIENTLY)).rejects.toThrow(Unavailable);
    const appending = log.append(at(0), batchOf('patient'));
    proxy.restore();
    await appending;
    expect(await valuesIn(0)).toEqual(['patient']);
  });

  it("gives a silent member's shards to another", async () => {
    const group = { name: topic, topics: [topic], shards: 1 };
    // The coordinator may take longer to load than the owner is willing to wait.
    const first = await log.join!(group);
    await firstValueFrom(first.assignments);
    await first.leave();
    const owner = await (await open({ sessionTimeoutMs: 2000, outageMs: 1000 })).join!(group);
    expect(await firstValueFrom(owner.assignments)).toEqual([0]);
    const standby = await log.join!(group);
    expect(await firstValueFrom(standby.assignments)).toEqual([]);

    proxy.cut();
    await expect(lastValueFrom(owner.assignments)).rejects.toThrow(Unavailable);
    proxy.restore();
    await expect.poll(() => firstValueFrom(standby.assignments), SOON).toEqual([0]);
  });

  describe('and two brokers', () => {
    beforeAll(async () => {
      servers.push(await startKafka({ joining: { cluster: servers[0]!.cluster, nodeId: 2 } }));
    });

    it.each([0, 1])('follows partition %i without waiting on the idle broker', async (busy) => {
      const before = proxy.connections;
      for (let offset = 0; offset < 30; offset++) {
        const waiting = log.fetch([at(1 - busy), at(busy, offset)], PATIENTLY);
        await log.extents([at(0), at(1)]);
        await log.append(at(busy), batchOf('a'));
        expect(await waiting).toMatchObject([{ partition: busy, end: offset + 1 }]);
      }
      expect(proxy.connections - before).toBeLessThan(8);
    });

    it('neither loses nor repeats a record when a leader goes', async () => {
      topic += '-replicated';
      await (await open({ replicationFactor: 2 })).ensureTopics([topic], 2);
      const sent: string[] = [];
      const send = async () => {
        const value = String(sent.length);
        sent.push(value);
        await Promise.all([0, 1].map((partition) => log.append(at(partition), batchOf(value))));
      };

      await send();
      let gone = false;
      const going = servers[1]!.kill('SIGTERM').then(() => (gone = true));
      while (!gone) await send();
      await going;
      await send();
      expect([await valuesIn(0), await valuesIn(1)]).toEqual([sent, sent]);
    });
  });
});
