import { expect, test } from 'vitest';
import { UserNumbers } from '../../../../services/aggregate/ratings/user-numbers.ts';
import { Pipeline } from '../../../support/pipeline.ts';

test('ids that look alike are different users, also after a restart', async () => {
  const keyspace = (await Pipeline.forTest([]).connection.store()).keyspace('sample');
  const ids = ['0', '00', '7', '07', '7.0', '+7', '-1', '٧', '999999999', '4294967303', 'a', ':'];
  const users = await UserNumbers.load(keyspace, 'users');
  const numbers = ids.map((id) => users.numberOf(id));
  expect(new Set(numbers.map((number) => number | 0)).size).toBe(ids.length);

  await keyspace.commit(users.save(), { key: 'guard', expect: {} });
  const loaded = await UserNumbers.load(keyspace, 'users');
  expect(ids.toReversed().map((id) => loaded.numberOf(id))).toEqual(numbers.toReversed());
});
