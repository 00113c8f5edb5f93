/**
 * The README's chart: a panel of bars for each headline figure, drawn from zero. It brings its own
 * background, so it stays legible even where the page's theme is not the system's.
 */
import { rounded } from './numbers.ts';
import { median, type Figure } from './reading.ts';
import type { Results } from './results.ts';

interface Panel {
  title: string;
  /** The unit, and which way is better. */
  note: string;
  benchmark: string;
  /** Tailrace's bars, as labels by figure. */
  ours: Record<string, string>;
  /** The figures whose peers follow them. */
  peers: string[];
}

const PANELS: Panel[] = [
  {
    title: 'Ratings from Kafka into Redis',
    note: 'a second, start-up included; more is better',
    benchmark: 'drain',
    ours: { rocksdbRate: 'Tailrace' },
    peers: ['rocksdbRate', 'memoryRate'],
  },
  {
    title: 'From publishing to visible in Redis',
    note: 'milliseconds, p99 at 20,000 a second; less is better',
    benchmark: 'latency',
    ours: { p99: 'Tailrace' },
    peers: ['p99'],
  },
  {
    title: 'From a CSV of 5 million ratings to the answer',
    note: 'seconds, start-up included; less is better',
    benchmark: 'csv',
    ours: { servers: 'Tailrace', embedded: 'Tailrace, embedded' },
    peers: ['servers', 'duckdb'],
  },
  {
    title: "The worker's memory at 5 million ratings",
    note: 'peak MB resident; less is better',
    benchmark: 'drain',
    ours: { rocksdbPeak: 'Tailrace' },
    peers: ['rocksdbPeak', 'leanPeak'],
  },
];

const [MARGIN, PANEL_WIDTH, HEADING, ROW] = [24, 416, 52, 28];
const [LABEL_WIDTH, LONGEST_BAR, BAR_HEIGHT] = [154, 160, 18];
const COLUMNS = 2;

const STYLE = `
  text { font: 13px system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif; fill: #1f2328 }
  .title { font-size: 15px; font-weight: 600 }
  .note { font-size: 12px; fill: #59636e }
  .card { fill: #fff; stroke: #d1d9e0 }
  .ours rect { fill: #0b7bd6 }
  .ours text { font-weight: 600 }
  .peer rect { fill: #a9b3be }
  @media (prefers-color-scheme: dark) {
    text { fill: #e6edf3 }
    .note { fill: #9aa4af }
    .card { fill: #0d1117; stroke: #3d444d }
    .ours rect { fill: #4aa8f5 }
    .peer rect { fill: #59636e }
  }
`;

interface Bar {
  side: 'ours' | 'peer';
  label: string;
  value: number;
}

export function chart(results: Results): string {
  const shapes: string[] = [];
  let top = MARGIN;
  for (let first = 0; first < PANELS.length; first += COLUMNS) {
    const heights = PANELS.slice(first, first + COLUMNS).map((panel, column) => {
      const bars = barsOf(panel, results);
      shapes.push(drawn(panel, bars, MARGIN + column * PANEL_WIDTH, top));
      return HEADING + ROW * bars.length;
    });
    top += Math.max(...heights) + MARGIN / 2;
  }
  const hardware = [...new Set(PANELS.map(({ benchmark }) => results[benchmark]!.hardware))];
  const footer = `Medians, on ${hardware.join(' and ')}, shared with the broker and Redis`;
  const [width, height] = [MARGIN + COLUMNS * PANEL_WIDTH, top + MARGIN + 4];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">
<title>Tailrace beside Kafka Streams, Spark and DuckDB</title>
<style>${STYLE}</style>
<rect class="card" x="0.5" y="0.5" width="${width - 1}" height="${height - 1}" rx="8"/>
${shapes.join('\n')}
<text class="note" x="${MARGIN}" y="${top + 8}">${escaped(footer)}</text>
</svg>
`;
}

function barsOf({ benchmark, ours, peers }: Panel, results: Results): Bar[] {
  function figure(name: string): Figure {
    const found = results[benchmark]?.figures[name];
    if (found) return found;
    throw new Error(`the chart needs ${benchmark}; run \`npm run bench -- ${benchmark} --record\``);
  }
  return [
    ...Object.entries(ours).map(([name, label]): Bar => {
      return { side: 'ours', label, value: median(figure(name).value) };
    }),
    ...peers.map((name): Bar => {
      const { name: label, value } = figure(name).beside!;
      return { side: 'peer', label, value: median(value) };
    }),
  ];
}

function drawn({ title, note }: Panel, bars: Bar[], left: number, top: number): string {
  const most = Math.max(...bars.map(({ value }) => value));
  const rows = bars.map(({ side, label, value }, row) => {
    const length = Math.max(1, Math.round((LONGEST_BAR * value) / most));
    return `  <g class="${side}" transform="translate(0 ${HEADING + row * ROW - 6})">
    <text y="14">${escaped(label)}</text>
    <rect x="${LABEL_WIDTH}" width="${length}" height="${BAR_HEIGHT}" rx="2"/>
    <text x="${LABEL_WIDTH + length + 6}" y="14">${rounded(value)}</text>
  </g>`;
  });
  return `<g transform="translate(${left} ${top})">
  <text class="title" y="13">${escaped(title)}</text>
  <text class="note" y="32">${escaped(note)}</text>
${rows.join('\n')}
</g>`;
}

function escaped(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
}
