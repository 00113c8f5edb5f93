/** Several reads of one hash slot, as of one moment. */
import type { ChainableCommander } from 'ioredis';
import type { Client } from './dial.ts';
import { isOutOfMemory } from './failures.ts';
import type { Command } from './redis-connection.ts';

export async function readSnapshot(client: Client, reads: readonly Command[]): Promise<unknown[]> {
  try {
    // Only a transaction that the driver itself opens is sent on whole when a cluster redirects it.
    return await repliesTo(queue(client.multi(), reads));
  } catch (error) {
    const cause = (error as { previousErrors?: unknown[] }).previousErrors?.[0] ?? error;
    const replies = isOutOfMemory(cause) && (await readWatched(client, reads).catch(() => false));
    if (Array.isArray(replies)) return replies;
    throw cause;
  }
}

/**
 * A full Redis queues nothing in a transaction, not even a read. It still runs an empty one, which
 * tells whether a watched key has changed.
 */
async function readWatched(client: Client, reads: readonly Command[]): Promise<unknown[] | false> {
  const watching = client.pipeline().callBuffer('WATCH', reads.flatMap(keysOf));
  const [, ...replies] = await repliesTo(
    queue(watching, reads).callBuffer('multi').callBuffer('exec'),
  );
  return replies.at(-1) !== null && replies.slice(0, reads.length);
}

function keysOf([name, args]: Command): Command[1] {
  return name === 'EVAL_RO' ? args.slice(2, 2 + Number(args[1])) : args.slice(0, 1);
}

function queue(pipeline: ChainableCommander, commands: readonly Command[]): ChainableCommander {
  for (const [name, args] of commands) pipeline.callBuffer(name, args);
  return pipeline;
}

async function repliesTo(pipeline: ChainableCommander): Promise<unknown[]> {
  return ((await pipeline.exec()) ?? []).map(([error, reply]) => {
    if (error) throw error;
    return reply;
  });
}
