/** uPlot in the page's colours. Axes keep their width and end on round numbers, so they seldom move. */
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import uPlot from 'uplot';
import { Cell, useCell } from './cell.ts';
import { clock, MISSING } from './format.ts';
import { useWidth } from './width.ts';

const HEIGHT = 180;
const COLOURS = 8;
const FONT = '11px Inter, system-ui, sans-serif';

/** A canvas keeps what it was drawn with, so it is drawn again for new colours or a loaded font. */
const looks = new Cell(0);
const restyle = (): void => looks.set(looks.value + 1);
matchMedia('(prefers-color-scheme: dark)').addEventListener('change', restyle);
document.fonts.addEventListener('loadingdone', restyle);

export interface Series {
  name: string;
  /** One for each x. A null breaks the line. */
  values: (number | null)[];
}

export interface ChartProps {
  /** For those who cannot see it. */
  label: string;
  over: 'time' | 'years';
  shape?: keyof typeof SHAPES;
  x: number[];
  span: [from: number, to: number];
  series: Series[];
  /** The y axis goes at least this high, so that noise looks small. */
  least: number;
  format: (value: number) => string;
}

const SHAPES = {
  line: { width: 1.5 },
  steps: { width: 2, paths: uPlot.paths.stepped!({ align: 1 }) },
  bars: { width: 0, paths: uPlot.paths.bars!({ size: [0.7, 28], radius: 0.12 }) },
};

export function Swatch({ index }: { index: number }): VNode {
  const style = { background: `var(${colourOf(index)})` };
  return <span class={isDashed(index) ? 'swatch dashed' : 'swatch'} style={style} />;
}

export function Chart(props: ChartProps): VNode {
  const { label, over, x, span, series, format } = props;
  const frame = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(undefined);
  const width = useWidth(frame);
  const [pointed, point] = useState<number | null>(null);
  const setting = [width, series.length, useCell(looks)];

  useEffect(() => {
    if (width === 0) return undefined;
    plot.current = new uPlot(optionsFor(props, width, point), [[]], frame.current!);
    return () => plot.current!.destroy();
  }, setting);

  useEffect(() => {
    plot.current?.batch((chart: uPlot) => {
      chart.setData([x, ...series.map(({ values }) => values)], false);
      chart.setScale('x', { min: span[0], max: span[1] });
    });
  }, [...setting, x, series]);

  return (
    <div class="chart" role="img" aria-label={label}>
      <div ref={frame} />
      {pointed !== null && pointed < x.length && (
        <div class={x[pointed]! > (span[0] + span[1]) / 2 ? 'tip left' : 'tip'}>
          <strong>{over === 'time' ? clock(x[pointed]!) : x[pointed]}</strong>
          {series.map(({ name, values }, i) => (
            <div key={name}>
              <Swatch index={i} />
              {name}
              <b>{values[pointed] == null ? MISSING : format(values[pointed])}</b>
            </div>
          ))}
        </div>
      )}
    </div>
  );
}

function optionsFor(
  { over, shape = 'line', series, least, format }: ChartProps,
  width: number,
  point: (index: number | null) => void,
): uPlot.Options {
  const style = getComputedStyle(document.body);
  const read = (name: string): string => style.getPropertyValue(name);
  const axis = { stroke: read('--faint'), font: FONT, ticks: { show: false }, gap: 4 };
  return {
    width,
    height: HEIGHT,
    padding: [8, over === 'time' ? 24 : 12, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false }, points: { show: shape !== 'bars' } },
    hooks: { setCursor: [({ cursor }) => point(cursor.idx ?? null)] },
    scales: { x: { time: false }, y: { range: (_, __, most) => [0, ceiling(most, least)] } },
    axes: [
      {
        ...axis,
        size: 24,
        space: over === 'time' ? 80 : 44,
        incrs: over === 'time' ? [15, 30, 60, 120, 300, 600, 900] : [1, 2, 5, 10, 20, 50, 100, 500],
        grid: { show: false },
        values: (_, ticks) => ticks.map(over === 'time' ? clock : String),
      },
      {
        ...axis,
        size: over === 'time' ? 52 : 40,
        grid: { stroke: read('--line'), width: 1 },
        splits: (_, __, ___, top) => [0, top / 2, top],
        values: (_, ticks) => ticks.map(format),
      },
    ],
    series: [
      {},
      ...series.map((_, i) => {
        const stroke = read(colourOf(i));
        const wash = series.length === 1 ? `${stroke}14` : undefined;
        const fill = shape === 'bars' ? stroke : wash;
        const dash = isDashed(i) ? [4 * devicePixelRatio, 3 * devicePixelRatio] : undefined;
        return { ...SHAPES[shape], stroke, fill, dash, points: { show: false } };
      }),
    ],
  };
}

/** A round number whose half is round too. */
function ceiling(most: number | null, least: number): number {
  const wanted = Math.max(most ?? 0, least);
  const unit = 10 ** Math.floor(Math.log10(wanted));
  return unit * [1, 2, 4, 6, 8, 10].find((step) => step * unit >= wanted)!;
}

/** Our processors use up the colours, so a user's own would otherwise pass for one of them. */
function isDashed(index: number): boolean {
  return index >= COLOURS;
}

function colourOf(index: number): string {
  return `--series-${index % COLOURS}`;
}
