import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../../cli/demo/random.ts';
import { intoCommits } from '../../../core/runtime/commit/steps.ts';
import { CONTROL } from '../../../core/runtime/control/control.ts';
import { openEmbeddedStore } from '../../../core/store/embedded/embedded-store.ts';
import type { Keyspace, Write } from '../../../core/store/store.ts';
import { LOOSE, Ranker, TIGHT, type Pacing } from '../../../services/graph/engine/ranker.ts';
import { keys, readSummary } from '../../../services/graph/keys.ts';
import { scratchFolder } from '../../support/folders.ts';
import { distance, shapeOf, trueRanks } from './oracle.ts';

const commit = (space: Keyspace, writes: Write[]) =>
  space.commit(writes, { key: CONTROL, expect: {} });

/** Checks what a reader would find against the true ranks, and returns the bound. */
async function checkBound(space: Keyspace, truth: Map<string, number>) {
  const { total, errorBound } = await readSummary(space);
  const scores = await space.top(keys.scores);
  const ranks = new Map(scores.map(({ member, score }) => [member, score / total]));
  expect(scores.reduce((sum, { score }) => sum + score, 0)).toBeCloseTo(total, 7);
  expect(distance(ranks, truth)).toBeLessThanOrEqual(errorBound + 1e-12);
  return errorBound;
}

function truthOf(rows: [string, string][], damping = 0.85) {
  return trueRanks(shapeOf(rows.flat(), rows), damping);
}

// Node 0 is a hub both ways, and those from 30 on are only ever targets, so they dangle.
const end = (max: number) => fc.oneof(fc.constant(0), fc.nat(5), fc.nat(max));
const batch = fc.record({
  added: fc.array(fc.tuple(end(29), end(40)), { maxLength: 60, size: 'max' }),
  quiet: fc.boolean(),
  removed: fc.oneof(
    fc.array(fc.nat(), { maxLength: 4 }),
    fc.array(fc.nat(), { maxLength: 90, size: 'max' }),
  ),
  backlog: fc.boolean(),
  restart: fc.boolean(),
  refinements: fc.oneof(fc.nat(5), fc.constant(Infinity)),
});

test('the true error is within the bound after every step, through deletes and restarts', async () => {
  const store = await openEmbeddedStore(scratchFolder(), 'test', { scratch: true });
  let [run, splitFlushes, looseFlushes] = [0, 0, 0];
  const property = fc.asyncProperty(
    fc.array(batch, { minLength: 2, maxLength: 10 }),
    fc.constantFrom(0.85, 0.85, 0, 0.5, 0.95),
    fc.constantFrom(0, 0, 0, 1000),
    fc.constantFrom(0, 400),
    async (batches, damping, smallGraph, bystanders) => {
      const space = store.keyspace(`run-${run++}`);
      const pacing: Pacing = {
        smallGraph,
        scoresPerStep: 7 + bystanders / 2,
        scoresPerRefinement: 5 + bystanders / 2,
        backlogMs: Infinity,
      };
      let ranker = await Ranker.load(space, damping, pacing);
      const rows: [string, string][] = [];
      let truth = truthOf(rows);
      const support = ([from, to]: [string, string], amount: number) =>
        ranker.graph.support(ranker.graph.numberOf(from), ranker.graph.numberOf(to), amount);

      // Among many other nodes, a change is small enough to be published at the loose bound.
      for (let n = 0; n < bystanders; n++) {
        rows.push([`other-${n}`, n % 50 === 0 ? '0' : `other-${n >> 1}`]);
        support(rows[n], 1);
      }

      for (const { added, quiet, removed, backlog, restart, refinements } of batches) {
        for (const [from, to] of added.slice(0, quiet ? 1 : undefined)) {
          rows.push([String(from), String(to)]);
          support(rows.at(-1)!, 1);
        }
        for (const n of removed.slice(0, rows.length - bystanders)) {
          support(rows.splice(bystanders + (n % (rows.length - bystanders)), 1)[0], -1);
        }

        const steps = await ranker.flush(backlog);
        if (steps.length > 2) splitFlushes++;
        for (const [i, step] of steps.entries()) {
          await commit(space, step);
          // The offsets move with the last step, and until then they name the old graph.
          if (i === steps.length - 1) truth = truthOf(rows, damping);
          await checkBound(space, truth);
        }
        if (!backlog) {
          const { nodes, edges } = shapeOf(rows.flat(), rows);
          const summary = await readSummary(space);
          expect(summary).toMatchObject({ nodes: nodes.size, edges: edges.length });
          expect(await space.size(keys.scores, 'zset')).toBe(nodes.size);
          expect(summary.errorBound).toBeLessThanOrEqual(LOOSE);
          if (summary.errorBound > TIGHT) looseFlushes++;
        }

        if (restart) ranker = await Ranker.load(space, damping, pacing);
        for (let n = 0; n < refinements && ranker.refining; n++) {
          expect(n).toBeLessThan(1000);
          for (const step of await ranker.flush(false)) {
            if (step.length === 0) continue;
            await commit(space, step);
            await checkBound(space, truth);
          }
        }
        if (!ranker.refining) expect(await checkBound(space, truth)).toBeLessThanOrEqual(TIGHT);
      }
    },
  );
  await fc
    .assert(property, { seed: 85, numRuns: 60, endOnFailure: true })
    .finally(() => store.close());
  expect(Math.min(splitFlushes, looseFlushes)).toBeGreaterThan(20);
});

test('a large graph keeps its bound through real commits, and an edge writes few of its scores', async () => {
  const store = await openEmbeddedStore(scratchFolder(), 'test', { scratch: true });
  const space = store.keyspace('links');
  const ranker = await Ranker.load(space, 0.85);
  const random = new Random(1);
  const rows: [string, string][] = [];
  const add = (from: number, to: number) => {
    rows.push([String(from), String(to)]);
    ranker.graph.set(ranker.graph.numberOf(String(from)), ranker.graph.numberOf(String(to)), true);
  };
  for (let n = 0; n < 80_000; n++)
    add(n % 10 === 0 ? 0 : random.below(20_000), random.skewed(20_000));

  const commits = intoCommits(await ranker.flush(false), 2000);
  expect(commits.length).toBeGreaterThan(1);
  const truth = truthOf(rows);
  for (const writes of commits) {
    await commit(space, writes);
    await checkBound(space, (await space.size(keys.scores, 'zset')) > 0 ? truth : new Map());
  }
  expect(ranker.refining).toBe(false);

  for (const [from, to] of [
    [12_345, 19_000],
    [0, 20_001],
    [20_002, 0],
  ]) {
    add(from, to);
    const writes = (await ranker.flush(false)).flat();
    await commit(space, writes);
    const scores = writes.flatMap((write) => (write.op === 'setScores' ? write.names : []));
    expect(scores.length).toBeLessThan(200);
    expect(await checkBound(space, truthOf(rows))).toBeLessThanOrEqual(LOOSE);
  }
  await store.close();
});
