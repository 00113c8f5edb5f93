/** The network in SVG. Zooming spreads the authors out and leaves their size, so more names fit. */
import { select } from 'd3-selection';
import { zoom, zoomIdentity, type D3ZoomEvent } from 'd3-zoom';
import type { VNode } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { plural } from '../ui/format.ts';
import { useWidth } from '../ui/width.ts';
import { fitLabels, layOut, type Layout, type Point } from './layout.ts';
import { authorHref } from './links.ts';
import type { Coauthors, Snapshot } from './snapshot.ts';

const HEIGHT = 440;
/** At the sides as a share of the width, and above and below in pixels. */
const MARGIN = { share: 0.07, y: 34 };
const MAX_LABELS = 40;

export function Drawing({ network, snapshot }: { network: Coauthors; snapshot: Snapshot }): VNode {
  const svg = useRef<SVGSVGElement>(null);
  const frame = useRef<HTMLDivElement>(null);
  const width = useWidth(frame);
  const [view, setView] = useState(zoomIdentity);
  const [pointed, point] = useState<string>();

  const last = useRef<Layout>(undefined);
  const structure = JSON.stringify([
    network.nodes.map(({ id }) => id),
    network.edges.map(({ source, target }) => [source, target]),
  ]);
  const layout = useMemo(() => (last.current = layOut(network, last.current)), [structure]);

  const zooming = useMemo(
    () =>
      zoom<SVGSVGElement, unknown>()
        .scaleExtent([1, 12])
        .filter(isForZooming)
        .on('zoom', ({ transform }: D3ZoomEvent<SVGSVGElement, unknown>) => setView(transform)),
    [],
  );
  useEffect(() => {
    select(svg.current!).call(
      zooming.translateExtent([
        [0, 0],
        [width, HEIGHT],
      ]),
    );
  }, [width]);
  const scale = (by: number) => () => zooming.scaleBy(select(svg.current!), by);

  function at(id: string): Point {
    const { x, y } = layout.placeOf(id);
    return {
      x: view.applyX(width * (MARGIN.share + x * (1 - 2 * MARGIN.share))),
      y: view.applyY(MARGIN.y + y * (HEIGHT - 2 * MARGIN.y)),
    };
  }

  const { people, ties } = snapshot;
  const most = Math.max(1, ...network.nodes.map(({ articles }) => articles));
  const largest = Math.min(15, 0.3 * Math.sqrt((width * HEIGHT) / network.nodes.length));
  const radiusOf = (articles: number): number => largest * (0.2 + 0.8 * Math.sqrt(articles / most));
  const labels = people
    .toSorted(
      (a, b) =>
        +(b.id === pointed) - +(a.id === pointed) || a.steps - b.steps || b.articles - a.articles,
    )
    .map(({ id, name, articles }) => {
      const { x, y } = at(id);
      return { id, text: name ?? id, x, y: y + radiusOf(articles) + 12 };
    })
    .filter(({ x, y }) => x > 0 && x < width && y > 0 && y < HEIGHT);

  return (
    <div ref={frame} class="network">
      <svg ref={svg} height={HEIGHT} role="img" aria-label="The co-author network">
        {ties.map(({ source, target, articles }) => {
          const [from, to] = [at(source), at(target)];
          return (
            <line
              key={JSON.stringify([source, target])}
              class={source === pointed || target === pointed ? 'pointed' : undefined}
              x1={from.x}
              y1={from.y}
              x2={to.x}
              y2={to.y}
              stroke-width={Math.min(5, 0.7 * Math.sqrt(articles))}
            />
          );
        })}
        {people.map(({ id, name, articles, citations, hIndex, steps }) => (
          <a key={id} href={authorHref(id)} tabindex={-1}>
            <circle
              class={`steps-${steps}`}
              cx={at(id).x}
              cy={at(id).y}
              r={radiusOf(articles)}
              onPointerEnter={() => point(id)}
              onPointerLeave={() => point(undefined)}
            >
              <title>{`${name ?? id}: ${plural(articles, 'article')}, ${plural(citations, 'citation')}, h-index ${hIndex}`}</title>
            </circle>
          </a>
        ))}
        {fitLabels(labels, width)
          .slice(0, MAX_LABELS)
          .map(({ id, text, x, y }) => (
            <text key={id} x={x} y={y}>
              {text}
            </text>
          ))}
      </svg>
      <div class="zoom">
        <button aria-label="Zoom in" onClick={scale(1.6)}>
          +
        </button>
        <button aria-label="Zoom out" onClick={scale(1 / 1.6)}>
          −
        </button>
      </div>
    </div>
  );
}

/** A plain wheel or a single finger still scrolls the page. */
function isForZooming(event: Event): boolean {
  if (event instanceof WheelEvent) return event.ctrlKey;
  return event instanceof MouseEvent
    ? event.button === 0
    : (event as TouchEvent).touches.length > 1;
}
