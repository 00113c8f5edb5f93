import { expect, test } from 'vitest';
import { runOnThread } from '../../../../core/runtime/workers/thread.ts';

test('a thread that ends without being told to is a failure', async () => {
  const script = new URL('data:text/javascript,process.exit(0)');
  const running = runOnThread(
    script,
    { names: ['a', 'b'] },
    new AbortController().signal,
    () => {},
  );
  await expect(running).rejects.toThrow('the thread of a, b ended unasked');
});
