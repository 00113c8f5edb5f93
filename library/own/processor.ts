/**
 * Each of a user's views has a processor to itself, so that adding or changing one replays only
 * that one. It keeps a batch's records until the flush, to reject those on whose rows a rule fails.
 */
import { rejection } from '../../core/runtime/loop/rejected-records.ts';
import type { Processor, Shard } from '../../core/runtime/processor.ts';
import type { Write } from '../../core/store/store.ts';
import type { Round } from '../../core/views/round.ts';
import { defineView } from '../../core/views/view.ts';
import { viewProcessor } from '../../core/views/view-processor.ts';
import { Fault } from './attempt.ts';
import { play, type Call } from './contributions.ts';
import type { OwnTable, Step } from './table.ts';

export interface OwnView {
  name: string;
  version: number;
  /** What each row contributes. */
  calls: OwnTable<Call[]>;
}

export function ownProcessor({ name, version, calls }: OwnView, thread?: string): Processor {
  const view = defineView({ from: calls.rows, contribute: play });
  const definition = { name, version, thread, views: [view] };
  return {
    ...viewProcessor(definition),
    async open(stored, index) {
      const reasons = new Map<object, string>();
      const update = async (round: Round): Promise<void> => {
        for (const step of new Set(calls.steps)) {
          for (const [event, reason] of await faultsOf(step, round))
            if (!reasons.has(event)) reasons.set(event, `the view ${name} ${reason}`);
        }
      };
      const views = [view, { node: view.node, update }];
      return rejecting(await viewProcessor({ ...definition, views }).open(stored, index), reasons);
    },
  };
}

/** A row that goes on failing as it did is no news, unless it has been put again. */
async function faultsOf(step: Step, round: Round): Promise<[event: object, reason: string][]> {
  const changes = [...(await round.changes(step.attempts.node))];
  if (!changes.some(([, { after }]) => after instanceof Fault)) return [];
  const causes = await step.causes(round);
  return changes.flatMap(([id, { before, after }]) => {
    if (!(after instanceof Fault)) return [];
    const { event, direct } = causes.get(id)!;
    if (!direct && before instanceof Fault && before.reason === after.reason) return [];
    return [[event, `left out the row ${id}, as its ${step.name} failed: ${after.reason}`]];
  });
}

/** `reasons` is filled by each flush of the shard. */
function rejecting(shard: Shard, reasons: Map<object, string>): Shard {
  const records = new Map<object, (reason: string) => Write>();
  return {
    runsAhead: shard.runsAhead,
    get full() {
      return shard.full;
    },
    accept: (kind, event) => shard.accept(kind, event),
    locate(event, from, { bytes, offset, timestamp, valueStart, valueEnd }) {
      records.set(event, (reason) =>
        rejection(from, { bytes, offset, timestamp, valueStart, valueEnd }, reason),
      );
    },
    async flush(backlog) {
      const steps = await shard.flush(backlog);
      const rejects = [...reasons].map(([event, reason]) => records.get(event)!(reason));
      records.clear();
      reasons.clear();
      return [rejects, ...steps];
    },
  };
}
