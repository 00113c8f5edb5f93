/** All that a view shows is chosen in its address, so any view can be bookmarked, sent or reloaded. */
import { useRef } from 'preact/hooks';
import { PAGES, type Path } from '../pages.ts';
import { Cell, useCell } from './cell.ts';

/** A list repeats its name. What is empty or undefined is left out. */
export type Choices = Record<string, string | number | readonly string[] | undefined>;

const address = new Cell(location.href);
const ROOT = new URL('.', location.href).href;

export function useAddress(): { path: Path; chosen: URLSearchParams } {
  const url = new URL(useCell(address));
  return { path: pathOf(url) ?? '', chosen: url.searchParams };
}

export function searchOf(choices: Choices, base = ''): string {
  const search = new URLSearchParams(base);
  for (const [name, value] of Object.entries(choices)) {
    search.delete(name);
    for (const item of [value ?? []].flat()) if (item !== '') search.append(name, String(item));
  }
  return search.size > 0 ? `?${search.toString()}` : '';
}

export function hrefOf(path: Path, choices: Choices = {}): string {
  return `./${path}${searchOf(choices)}`;
}

/** The present view, but for these choices. */
export function hrefWith(choices: Choices): string {
  return location.pathname + searchOf(choices, location.search);
}

export function go(href: string): void {
  if (new URL(href, location.href).href !== location.href) history.pushState(null, '', href);
  address.set(location.href);
}

/** For a control that moves in many small steps, which the Back button should not retrace. */
export function adjust(choices: Choices): void {
  history.replaceState(null, '', hrefWith(choices));
  address.set(location.href);
}

/** Holds the first value that there is, so that a default taken from moving data stays put. */
export function useFirst<T>(value: T | undefined): T | undefined {
  const first = useRef(value);
  return (first.current ??= value);
}

/** Plain links between views then work without a load. */
export function followLinks(): void {
  addEventListener('popstate', () => address.set(location.href));
  addEventListener('click', (event) => {
    const link = (event.target as Element).closest('a');
    const href = link?.getAttribute('href');
    if (!href || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    const url = new URL(href, location.href);
    if (url.hash || pathOf(url) === undefined) return;
    event.preventDefault();
    go(href);
    // On a narrow screen, what a link chooses may be far from the link.
    const shown = link!.closest<HTMLElement>('[data-reveals]')?.dataset.reveals;
    if (shown) document.getElementById(shown)?.scrollIntoView({ block: 'nearest' });
  });
}

function pathOf({ origin, pathname }: URL): Path | undefined {
  return (Object.keys(PAGES) as Path[]).find((path) => origin + pathname === ROOT + path);
}
