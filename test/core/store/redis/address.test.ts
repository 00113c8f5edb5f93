import { expect, it } from 'vitest';
import { UsageError } from '../../../../core/errors.ts';
import { parseAddress, placeOf } from '../../../../core/store/redis/address.ts';

it.each([
  ['cache', { mode: 'single', tls: false, db: 0 }, 'cache:6379'],
  [
    'rediss://me:p%40s@s@[::1]:7000/2',
    { tls: true, username: 'me', password: 'p@s@s', db: 2 },
    '[::1]:7000',
  ],
  ['redis://:a/b?c@h/', { username: undefined, password: 'a/b?c' }, 'h:6379'],
  ['redis+sentinel://a,b:1/main/4', { mode: 'sentinel', primary: 'main', db: 4 }, 'a:26379,b:1'],
  ['rediss+cluster://a:1,b:2', { mode: 'cluster', tls: true }, 'a:1,b:2'],
])('reads %s', (url, expected, place) => {
  expect(parseAddress(url)).toMatchObject(expected);
  expect(placeOf(parseAddress(url))).toBe(place);
});

it.each([
  'http://me:hunter2@h',
  'redis://me:hunter2',
  'redis://me:hunter2%@h',
  'redis://me:hunter2@h:99999',
  'redis://me:hunter2@a,b',
  'redis://me:hunter2@h/films',
  'redis://h?password=hunter2',
  'redis+sentinel://me:hunter2@h',
  'redis+cluster://me:hunter2@h/1',
])('refuses %s without repeating it', (url) => {
  expect(() => parseAddress(url)).toThrow(UsageError);
  expect(() => parseAddress(url)).not.toThrow(/hunter2/);
});
