/**
 * Live results. A browser opens six connections to a host, over all its tabs, so every question on
 * the page shares one stream, and a hidden tab gives its stream up.
 */
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Cell } from '../ui/cell.ts';
import {
  isLoading,
  type Answer,
  type ParametersOf,
  type QueryName,
  type ResultOf,
} from './answer.ts';
import { eventsOf } from './events.ts';
import { showInStep } from './pace.ts';
import { locked, pause, reasonOf, request } from './request.ts';

const RETRY_MS = 1000;

export const streamTrouble = new Cell<string | undefined>(undefined);

interface Watch {
  answer: Cell<Answer<unknown>>;
  watchers: number;
}

/** By their question's JSON. */
const watches = new Map<string, Watch>();
const streams: AbortController[] = [];
let due: ReturnType<typeof setTimeout> | undefined;

/** Asks nothing while `parameters` is undefined. */
export function useWatch<Name extends QueryName>(
  name: Name,
  parameters: ParametersOf<Name> | undefined,
): Answer<ResultOf<Name>> {
  return useAnyWatch(name, parameters) as Answer<ResultOf<Name>>;
}

export function useAnyWatch(name: string, parameters: object | undefined): Answer<unknown> {
  const key = parameters && JSON.stringify({ name, parameters });
  const [, show] = useState<Answer<unknown>>();
  const last = useRef<Answer<unknown>>({});

  useLayoutEffect(() => {
    if (key === undefined) return undefined;
    const watch = watches.get(key) ?? { answer: new Cell({}), watchers: 0 };
    watches.set(key, watch);
    watch.watchers++;
    const stop = watch.answer.listen(show);
    reopenSoon();
    return () => {
      stop();
      if (--watch.watchers === 0) watches.delete(key);
      reopenSoon();
    };
  }, [key]);

  if (key === undefined) return (last.current = {});
  const answer = watches.get(key)?.answer.value ?? {};
  return isLoading(answer) ? { ...last.current, stale: true } : (last.current = answer);
}

function reopenSoon(): void {
  clearTimeout(due);
  due = setTimeout(() => void keepOpen());
}

document.addEventListener('visibilitychange', reopenSoon);
locked.listen(reopenSoon);

async function keepOpen(): Promise<void> {
  const stream = new AbortController();
  const { signal } = stream;
  const superseded = (): boolean => streams.at(-1) !== stream;
  // The last stream stays until this one is open, so that the server keeps the results they share.
  const closeOlder = (): void => {
    for (const older of streams.splice(0, streams.indexOf(stream))) older.abort();
  };
  streams.push(stream);
  const asked = [...watches];
  if (asked.length === 0 || document.hidden || locked.value) {
    streamTrouble.set(undefined);
    return closeOlder();
  }

  const body = asked.map(([key]) => JSON.parse(key) as unknown);
  for (; !superseded(); await pause(RETRY_MS)) {
    let trouble = 'the server has closed the stream';
    try {
      const response = await request('v1/watch', { body, signal }).finally(closeOlder);
      streamTrouble.set(undefined);
      for await (const data of eventsOf(response)) {
        const { index, ...answer } = JSON.parse(data) as Answer<unknown> & { index: number };
        showInStep(asked[index]![1].answer, answer);
      }
    } catch (error) {
      trouble = reasonOf(error);
    }
    if (!superseded()) streamTrouble.set(trouble);
  }
}
