import { expect, test } from 'vitest';
import { CONTROL } from '../../../../core/runtime/control/control.ts';
import { Lease } from '../../../../core/runtime/control/lease.ts';
import { Pipeline } from '../../../support/pipeline.ts';
import { until } from '../../../support/until.ts';

test('a lease is renewed again and again, and shuts others out until it is released', async () => {
  const store = await Pipeline.forTest([]).connection.store();
  const keyspace = store.keyspace('sample');
  const [holder, rival] = [1, 2].map(() => new Lease(store, keyspace, 'lease'));
  await holder.take();

  const ends = new Set();
  await until(async () => ends.add(...(await keyspace.fields(CONTROL, ['lease-until']))).size > 2);
  expect(await rival.take()).toBe(false);
  expect(await holder.release()).toBe(true);
  expect(await rival.take()).toBe(true);
  await rival.release();
});
