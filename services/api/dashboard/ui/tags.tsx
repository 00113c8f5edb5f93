import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

/** A well-known film can have hundreds. */
const SHOWN_AT_FIRST = 12;

interface TagsProps {
  of: readonly string[];
  href: (tag: string) => string;
  text?: (tag: string) => string;
}

export function Tags({ of, href, text = String }: TagsProps): VNode {
  const [open, setOpen] = useState(false);
  const more = of.length - SHOWN_AT_FIRST;
  return (
    <ul class="tags">
      {(open ? of : of.slice(0, SHOWN_AT_FIRST)).map((tag) => (
        <li key={tag}>
          <a href={href(tag)}>{text(tag)}</a>
        </li>
      ))}
      {more > 0 && (
        <li>
          <button aria-expanded={open} onClick={() => setOpen(!open)}>
            {open ? 'Show fewer' : `${more} more…`}
          </button>
        </li>
      )}
    </ul>
  );
}
