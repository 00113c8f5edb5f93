/** A graph is a rule from rows to nodes and edges. The engine knows nothing else of it. */
import type { Kind } from '../../../core/events/kind.ts';
import type { Shard } from '../../../core/runtime/processor.ts';
import type { Reader } from '../../../core/store/store.ts';
import { observe } from '../../../core/views/observe.ts';
import { table, type Table } from '../../../core/views/table.ts';
import { viewProcessor } from '../../../core/views/view-processor.ts';
import { defineView, type View } from '../../../core/views/view.ts';
import type { Graph } from '../engine/graph.ts';
import { shareThread } from '../engine/turn.ts';
import { keys } from '../keys.ts';

export interface GraphRule {
  readonly inputs: readonly Kind[];
  /** Takes the events, and has made their changes to the graph by the end of each flush. */
  open(graph: Graph, stored: Reader): Promise<Shard>;
}

/** What one row puts into a graph. It stays for as long as any row gives it. */
export interface Drawing {
  node(id: string): void;
  /** An edge from each of the sources to each of the targets, other than itself. */
  edges(sources: readonly string[], targets: readonly string[]): void;
}

/** One of the things that a graph's tables give: its nodes and edges, its names, or some other view. */
type Part = (graph: Graph) => View;

export function drawn<Row>(from: Table<Row>, draw: (row: Row, to: Drawing) => void): Part {
  return (graph) => {
    const [adding, removing] = [drawingOn(graph, 1), drawingOn(graph, -1)];
    return observe(from, ({ before, after }) => {
      // In this order, what both versions of the row give never leaves the graph.
      if (after !== undefined) draw(after, adding);
      if (before !== undefined) draw(before, removing);
      return shareThread();
    });
  };
}

/** Names nodes, whose ids are those of the rows after a prefix. */
export function named(names: Table<string | null>, prefix = ''): Part {
  return () =>
    defineView({
      from: names,
      contribute: (name, to, id) => to.field(keys.names, prefix + id, name),
    });
}

/** A rule over tables. `inputs` lists each kind with the fields that those tables are to keep. */
export function tableRule(inputs: readonly Input<unknown>[], parts: readonly Part[]): GraphRule {
  return {
    inputs: inputs.map(({ kind }) => kind),
    async open(graph, stored) {
      const views = parts.map((part) => part(graph));
      const shard = await viewProcessor({ name: 'graph', version: 1, views }).open(stored, 0);
      return {
        accept(kind, event) {
          const { narrow } = inputs.find((input) => input.kind === kind)!;
          const kept = narrow.fields.map((field) => [field, event[field as keyof object]]);
          shard.accept(narrow, Object.fromEntries(kept) as object);
        },
        get full() {
          return shard.full;
        },
        flush: (backlog) => shard.flush(backlog),
      };
    },
  };
}

interface Input<Row> {
  readonly kind: Kind;
  readonly narrow: Kind;
  readonly rows: Pick<Table<Row>, 'map' | 'join' | 'group'>;
}

/** A kind's rows with only some of their fields, so that a graph stores no abstract or biography. */
export function input<Event extends { deleted: boolean }, Field extends keyof Event & string>(
  kind: Kind<Event>,
  fields: Field[],
  { keepDeletes = false } = {},
): Input<Pick<Event, Field | 'deleted'>> {
  const narrow = { ...kind, fields: [...new Set([...kind.identity, ...fields, 'deleted'])] };
  return { kind, narrow, rows: table(narrow, { key: `_rows:${kind.name}`, keepDeletes }) };
}

function drawingOn(graph: Graph, sign: 1 | -1): Drawing {
  const numbers = (ids: readonly string[]): number[] => ids.map((id) => graph.numberOf(id));
  return {
    node(id) {
      const node = graph.numberOf(id);
      graph.support(node, node, sign);
    },
    edges(sources, targets) {
      const ends = numbers(targets);
      for (const from of numbers(sources)) {
        for (const to of ends) if (from !== to) graph.support(from, to, sign);
      }
    },
  };
}
