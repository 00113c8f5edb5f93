import { lastValueFrom, throwError, toArray } from 'rxjs';
import { expect, test } from 'vitest';
import { retryIf } from '../../../core/runtime/operators.ts';

const HOUR_MS = 3_600_000;

test('the pause before a retry does not hold up a stop', async () => {
  const stop = new AbortController();
  const retrying = throwError(() => new Error('passing')).pipe(
    retryIf(() => true, HOUR_MS, stop.signal),
  );
  const values = lastValueFrom(retrying.pipe(toArray()));
  stop.abort();
  expect(await values).toEqual([]);
});
