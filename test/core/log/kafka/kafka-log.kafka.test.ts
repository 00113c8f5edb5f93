import { describe, expect, inject, it } from 'vitest';
import { Unavailable, UsageError } from '../../../../core/errors.ts';
import { openKafkaLog } from '../../../../core/log/kafka/kafka-log.ts';
import { freePort } from '../../../stack/ports.ts';
import { logContract } from '../log-contract.ts';

const brokers = inject('kafka');

describe.skipIf(!brokers)('the Kafka log', () => {
  logContract(() => openKafkaLog({ brokers: brokers! }));

  it('passes over a broker that is down', async () => {
    const log = await openKafkaLog({ brokers: [`127.0.0.1:${await freePort()}`, ...brokers!] });
    expect(await log.topics(['absent'])).toEqual([]);
    await log.close();
  });

  it('says why it cannot create a topic', async () => {
    const log = await openKafkaLog({ brokers: brokers!, replicationFactor: 3 });
    await expect(log.ensureTopics(['triple'], 1)).rejects.toThrow(/create triple: .*only 1 broker/);
    await log.close();
  });
});

describe('opening the Kafka log', () => {
  it('names a broker that is not there', async () => {
    const address = `127.0.0.1:${await freePort()}`;
    const opening = openKafkaLog({ brokers: [address] });
    await expect(opening).rejects.toThrow(Unavailable);
    await expect(opening).rejects.toThrow(`cannot reach Kafka at ${address}; is it running?`);
  });

  it.each(['localhost', 'localhost:99999', 'kafka://me:secret@localhost:1'])(
    'refuses the address %s',
    async (address) => {
      await expect(openKafkaLog({ brokers: [address] })).rejects.toThrow(
        new UsageError('a Kafka address must be HOST:PORT, such as localhost:9092'),
      );
    },
  );
});
