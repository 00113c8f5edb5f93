/** A list whose rows have one height, and glide to their new places when the order changes. */
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

const GLIDE = { duration: 400, easing: 'ease-in-out' };
const stillness = matchMedia('(prefers-reduced-motion: reduce)');

export interface Row {
  id: string;
  /** The id stands in for a missing one. */
  name: string | null;
  href?: string;
  note?: string;
  /** The length of its bar, from 0 to 1. */
  share?: number;
  value?: string;
}

interface RankingProps {
  rows: readonly Row[];
  current?: string;
  numbered?: boolean;
  /** The id of the element in which a row's link shows. */
  reveals?: string;
}

export function Ranking({ rows, current, numbered, reveals }: RankingProps): VNode {
  const list = useRef<HTMLOListElement>(null);
  const tops = useRef(new WeakMap<Element, number>());
  const focused = document.activeElement as HTMLElement | null;

  useLayoutEffect(() => {
    // Moving a row in the document takes the focus from it.
    if (document.activeElement === document.body && list.current!.contains(focused)) {
      focused!.focus({ preventScroll: true });
    }
    for (const row of list.current!.querySelectorAll('li')) {
      const moved = (tops.current.get(row) ?? row.offsetTop) - row.offsetTop;
      tops.current.set(row, row.offsetTop);
      if (moved && !stillness.matches) row.animate({ translate: [`0 ${moved}px`, '0 0'] }, GLIDE);
    }
  });

  return (
    <ol ref={list} class="ranking" data-reveals={reveals}>
      {rows.map(({ id, name, href, note, share, value }, i) => (
        <li key={id} aria-current={id === current}>
          {numbered && <span class="place">{i + 1}</span>}
          <span class="name" title={name ?? id}>
            {href === undefined ? (name ?? id) : <a href={href}>{name ?? id}</a>}
          </span>
          {note !== undefined && <span class="note">{note}</span>}
          {share !== undefined && <Bar share={share} />}
          {value !== undefined && <span class="value">{value}</span>}
        </li>
      ))}
    </ol>
  );
}

function Bar({ share }: { share: number }): VNode {
  return <span class="bar" style={{ '--share': Math.min(1, Math.max(0, share || 0)) }} />;
}
