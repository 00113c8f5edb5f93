/** A generated graph whose nodes are numbered from 0. Node 0 is the largest hub, both in and out. */
import { Random } from '../../cli/demo/random.ts';
import { PairTable } from '../../core/state/pair-table.ts';

export class GeneratedGraph {
  private readonly random = new Random(1);
  private readonly edges = new PairTable();

  /** Every node has an edge, and a tenth of them have none going out. */
  constructor(
    private readonly nodes: number,
    edges: number,
  ) {
    const { random } = this;
    const source = (): number => {
      const node = random.next() < 0.5 ? random.skewed(nodes) : random.below(nodes);
      return node % 10 === 9 ? source() : node;
    };
    for (let node = 0; node < nodes; node++) this.add(source, () => node);
    while (this.edges.size < edges) this.add(source, () => random.skewed(nodes));
  }

  readonly anyNode = (): number => this.random.below(this.nodes);

  /** Draws ends until they make a new edge. */
  add(source: () => number, target: () => number): [from: number, to: number] {
    for (const { size } = this.edges; ;) {
      const [from, to] = [source(), target()];
      if (from !== to && this.edges.numberOf(from, to) === size) return [from, to];
    }
  }

  *text(): Generator<string> {
    const { edges } = this;
    for (let edge = 0; edge < edges.size;) {
      let lines = '';
      for (const end = Math.min(edge + 10_000, edges.size); edge < end; edge++) {
        lines += `${edges.first(edge)} ${edges.second(edge)}\n`;
      }
      yield lines;
    }
  }
}
