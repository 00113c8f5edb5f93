/** For what the server cannot announce: lag, rejects and metrics are worked out when asked. */
import { useEffect, useState } from 'preact/hooks';
import type { Answer } from './answer.ts';
import { locked, pause, reasonOf, request } from './request.ts';

/** A server that has gone silent would otherwise look live for minutes. */
const PATIENCE_MS = 10_000;

type Read<T> = (response: Response) => Promise<T>;

/** Asks again `everyMs` after each answer, until the returned function is called. */
export function poll<T>(
  path: string,
  everyMs: number,
  read: Read<T>,
  tell: (answer: Answer<T>) => void,
): () => void {
  const stop = new AbortController();
  void (async () => {
    for (; !stop.signal.aborted; await pause(everyMs)) {
      if (locked.value) continue;
      const signal = AbortSignal.any([stop.signal, AbortSignal.timeout(PATIENCE_MS)]);
      const answer = await request(path, { signal })
        .then(read)
        .then(
          (result) => ({ result }),
          (error: unknown) => ({ error: reasonOf(error) }),
        );
      if (!stop.signal.aborted) tell(answer);
    }
  })();
  return () => stop.abort();
}

/** Keeps the last result through a failure, which the page's banner reports. */
export function usePoll<T>(path: string, everyMs: number, read: Read<T>): Answer<T> {
  const [answer, setAnswer] = useState<Answer<T>>({});
  useEffect(
    () =>
      poll(path, everyMs, read, (next) =>
        setAnswer((last) => (next.error && last.result ? last : next)),
      ),
    [path],
  );
  return answer;
}
