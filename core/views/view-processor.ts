import type { Kind } from '../events/kind.ts';
import { weightOf } from '../runtime/commit/steps.ts';
import type { Processor, Shard } from '../runtime/processor.ts';
import type { Reader, Write } from '../store/store.ts';
import { JoinNode } from './join.ts';
import type { Node } from './node.ts';
import { Round, type Memory } from './round.ts';
import { RowCache } from './row-cache.ts';
import type { View } from './view.ts';

const FIRST_BATCH = 50;
const MAX_BATCH = 20_000;
/** Only a backlog fills a batch. The larger it is, the more of its writes to one key are merged. */
const BATCH_WEIGHT = 480_000;

export interface ViewProcessorDefinition {
  name: string;
  /** Raise it whenever a view's rule changes, and the views are rebuilt. */
  version: number;
  settings?: unknown;
  thread?: string;
  views: readonly View[];
}

/** A single-owner processor that keeps some views. It reads the kinds that their tables come from. */
export function viewProcessor({ views, ...definition }: ViewProcessorDefinition): Processor {
  const nodes = withAncestors(views.map(({ node }) => node));
  const stores = nodes.flatMap((node) => node.stores ?? []);
  const wrong = stores.find((key, i) => stores.indexOf(key) < i || !/^(_\w+:)?[\w-]+$/.test(key));
  if (wrong) {
    throw new Error(
      `${definition.name}: "${wrong.slice(wrong.indexOf(':') + 1)}" cannot name a table, join or group; ` +
        'each needs a name of its own, of letters, digits and hyphens',
    );
  }
  return {
    ...definition,
    inputs: inputsOf(nodes),
    partitioned: false,
    open: async (stored) => new ViewShard(views, stored),
  };
}

function withAncestors(start: readonly Node<unknown>[]): Node<unknown>[] {
  const nodes = new Set(start);
  for (const node of nodes) for (const parent of node.parents) nodes.add(parent);
  return [...nodes];
}

/**
 * A backlog is read in this order. Rows that refer to others come last, so that they are joined once,
 * and not again when the others arrive.
 */
function inputsOf(nodes: readonly Node<unknown>[]): Kind[] {
  const referring = withAncestors(
    nodes.flatMap((node) => (node instanceof JoinNode ? node.parents[0] : [])),
  );
  const others = nodes.filter((node) => !referring.includes(node));
  return [...new Set([...others, ...referring].flatMap((node) => node.kind ?? []))];
}

class ViewShard implements Shard {
  readonly runsAhead = true;
  private readonly cache = new RowCache();
  private memory: Memory = new Map();
  private events = new Map<Kind, object[]>();
  private accepted = 0;
  private batchSize = FIRST_BATCH;

  constructor(
    private readonly views: readonly View[],
    private readonly stored: Reader,
  ) {}

  get full(): boolean {
    return this.accepted >= this.batchSize;
  }

  accept(kind: Kind, event: object): void {
    if (!this.events.get(kind)?.push(event)) this.events.set(kind, [event]);
    this.accepted++;
  }

  async flush(): Promise<Write[][]> {
    const round = new Round(this.events, this.stored, this.cache, this.memory);
    await Promise.all(this.views.map((view) => view.update(round)));
    this.cache.advance();
    this.memory = round.memory;
    const writes = round.writes.writes();
    this.resize(weightOf(writes));
    this.events = new Map();
    this.accepted = 0;
    return [writes];
  }

  /** Events differ a thousandfold in what they write, so the last batch sizes the next. */
  private resize(weight: number): void {
    if (!this.full && weight <= BATCH_WEIGHT) return;
    const fitting = Math.ceil((BATCH_WEIGHT * this.accepted) / Math.max(weight, 1));
    this.batchSize = Math.min(Math.max(fitting, 1), this.batchSize * 4, MAX_BATCH);
  }
}
