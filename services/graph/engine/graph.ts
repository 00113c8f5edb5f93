/**
 * A directed graph that rows hold up. It counts, for each pair of nodes, the rows that support it.
 * A supported pair is an edge, unless its ends are one node; a node exists while a supported pair
 * names it. So a pair of a node with itself is how a node stands alone.
 */
import { Dictionary } from '../../../core/state/dictionary.ts';
import { grown } from '../../../core/state/grown.ts';
import { Pages } from '../../../core/state/pages.ts';
import { PairTable } from '../../../core/state/pair-table.ts';
import { VarintReader, VarintWriter } from '../../../core/state/varints.ts';
import type { Reader, Write } from '../../../core/store/store.ts';
import { keys } from '../keys.ts';
import { Adjacency } from './adjacency.ts';

const PAIRS_PER_PAGE = 256;
const writer = new VarintWriter();

/** Told of each change once it is made. A node comes before its edges, and goes after them. */
export interface Follower {
  nodeAdded(node: number): void;
  nodeRemoved(node: number): void;
  edgeAdded(from: number, to: number): void;
  edgeRemoved(from: number, to: number): void;
}

export class Graph {
  nodes = 0;
  edges = 0;
  follower?: Follower;
  readonly out = new Adjacency();
  private readonly pairs: PairTable;
  /** By pair: how many rows support it, and its place among its source's targets. */
  private supports: Uint32Array;
  private places: Uint32Array;
  /** By node: how many ends of supported pairs it is. */
  private ends = new Uint32Array(0);

  private constructor(
    /** Numbers every node that there has been. */
    readonly ids: Dictionary,
    private readonly pages: Pages,
    capacity: number,
  ) {
    this.pairs = new PairTable(0, capacity);
    this.supports = new Uint32Array(capacity);
    this.places = new Uint32Array(capacity);
    this.reserve();
  }

  static async load(stored: Reader): Promise<Graph> {
    const pages = new Pages(keys.rows, PAIRS_PER_PAGE);
    const ids = await Dictionary.load(stored, keys.ids);
    const graph = new Graph(ids, pages, await pages.capacity(stored));
    const column = () => new Int32Array(PAIRS_PER_PAGE);
    const [sources, targets, supports] = [column(), column(), column()];
    await pages.load(stored, (page) => {
      let count = 0;
      for (const row = new VarintReader(page); !row.done; count++) {
        sources[count] = row.unsigned();
        targets[count] = row.unsigned();
        supports[count] = row.unsigned();
      }
      graph.pairs.prefetch(sources, targets, count);
      for (let i = 0; i < count; i++) graph.support(sources[i]!, targets[i]!, supports[i]!);
    });
    pages.forgetTouches();
    return graph;
  }

  /** Numbers an id. That alone does not make it a node. */
  numberOf(id: string): number {
    const node = this.ids.numberOf(id);
    if (node >= this.ends.length) this.reserve();
    return node;
  }

  /** The number of a node that exists, or -1. */
  find(id: string): number {
    const node = this.ids.lookUp(id);
    return node >= 0 && this.has(node) ? node : -1;
  }

  has(node: number): boolean {
    return this.ends[node]! > 0;
  }

  /** Adds to a pair's support, or with a negative amount takes from it. */
  support(from: number, to: number, amount: number): void {
    const pair = this.pair(from, to);
    this.change(pair, from, to, this.supports[pair]! + amount);
  }

  /** For a pair that only one row can support. */
  set(from: number, to: number, supported: boolean): void {
    this.change(this.pair(from, to), from, to, supported ? 1 : 0);
  }

  *supported(): Generator<[from: number, to: number, rows: number]> {
    const { pairs, supports } = this;
    for (let pair = 0; pair < pairs.size; pair++) {
      if (supports[pair]! > 0) yield [pairs.first(pair), pairs.second(pair), supports[pair]!];
    }
  }

  supportOf(from: number, to: number): number {
    const pair = this.pair(from, to);
    return this.supports[pair]!;
  }

  save(): Write[] {
    const { pairs, supports } = this;
    const rows = this.pages.save(pairs.size, (start, end) => {
      writer.begin(PAIRS_PER_PAGE * 3);
      for (let pair = start; pair < end; pair++) {
        writer.unsigned(pairs.first(pair));
        writer.unsigned(pairs.second(pair));
        writer.unsigned(supports[pair]!);
      }
      return writer.take();
    });
    return [...this.ids.save(), ...rows];
  }

  private reserve(): void {
    this.ends = grown(this.ends, this.ids.size);
    this.out.reserve(this.ends.length);
  }

  private pair(from: number, to: number): number {
    const known = this.pairs.size;
    const pair = this.pairs.numberOf(from, to);
    if (pair < known) return pair;
    if (pair === this.supports.length) {
      this.supports = grown(this.supports, pair + 1);
      this.places = grown(this.places, pair + 1);
    }
    this.pages.touch(pair);
    return pair;
  }

  private change(pair: number, from: number, to: number, support: number): void {
    const before = this.supports[pair]!;
    if (support === before) return;
    this.supports[pair] = support;
    this.pages.touch(pair);
    if (before === 0) this.connect(pair, from, to);
    else if (support === 0) this.disconnect(pair, from, to);
  }

  private connect(pair: number, from: number, to: number): void {
    this.attach(from);
    this.attach(to);
    if (from === to) return;
    this.places[pair] = this.out.add(from, to);
    this.edges++;
    this.follower?.edgeAdded(from, to);
  }

  private disconnect(pair: number, from: number, to: number): void {
    if (from !== to) {
      const place = this.places[pair]!;
      this.places[this.pairs.numberOf(from, this.out.remove(from, place))] = place;
      this.edges--;
      this.follower?.edgeRemoved(from, to);
    }
    this.detach(from);
    this.detach(to);
  }

  private attach(node: number): void {
    if (this.ends[node]!++ > 0) return;
    this.nodes++;
    this.follower?.nodeAdded(node);
  }

  private detach(node: number): void {
    if (--this.ends[node]! > 0) return;
    this.nodes--;
    this.follower?.nodeRemoved(node);
  }
}
