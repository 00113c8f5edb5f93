import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { Throttle } from '../../../../core/runtime/commit/throttle.ts';

const BUILT = new URL('../../../../dist/core/runtime/commit/throttle.js', import.meta.url);

test("a thread's flush speeds up while alone, and drops back beside a live commit", async () => {
  const thread = new Worker(
    `const { parentPort } = require('node:worker_threads');
    import('${BUILT.href}').then(({ Throttle }) => {
      const throttle = new Throttle();
      throttle.begin();
      parentPort.on('message', () => throttle.next().then(() => parentPort.postMessage(throttle.window)));
    });`,
    { eval: true },
  );
  onTestFinished(() => thread.terminate().then(() => {}));
  async function windows(count: number) {
    const seen = [];
    while (seen.length < count) {
      thread.postMessage('replied');
      seen.push((await once(thread, 'message'))[0]);
    }
    return seen;
  }

  expect(await windows(3)).toEqual([2, 3, 3]);
  let answer;
  const live = new Throttle().track(new Promise((resolve) => (answer = resolve)));
  expect(await windows(2)).toEqual([1, 1]);
  answer();
  await live;
  expect(await windows(3)).toEqual([1, 2, 3]);
});
