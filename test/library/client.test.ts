import { firstValueFrom } from 'rxjs';
import { expect, onTestFinished, test } from 'vitest';
import { Unavailable } from '../../core/errors.ts';
import { Catalog } from '../../library/catalog.ts';
import { Client } from '../../library/client.ts';
import { ratingsProcessor } from '../../services/aggregate/ratings/processor.ts';
import { Pipeline } from '../support/pipeline.ts';

test('a watch waits for outdated views that its own process is about to rebuild', async () => {
  const earlier = Pipeline.forTest([{ ...ratingsProcessor, version: 0 }]);
  await earlier.settle();
  await earlier.stop();
  const { connection } = earlier;
  const catalog = await Catalog.load(connection.settings);
  const client = await Client.open(connection, catalog, [catalog.processor('ratings')]);
  onTestFinished(() => client.close());

  const averages = client.query('averages');
  const first = firstValueFrom(client.watch(averages, {}));
  await expect(client.ask(averages, {})).rejects.toThrow(Unavailable);

  const worker = await Client.open(connection, catalog);
  onTestFinished(() => worker.close());
  await worker.publish(catalog.kind('ratings'), [{ user: 'u', title: '1', rating: 3 }]);
  expect(await first).toBeInstanceOf(Array);
});
