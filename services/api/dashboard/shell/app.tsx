import type { FunctionComponent, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { PAGES, type Path } from '../pages.ts';
import { PipelinePage } from '../pipeline/page.tsx';
import { QueryPage } from '../query/page.tsx';
import { RatingsPage } from '../ratings/page.tsx';
import { ResearchPage } from '../research/page.tsx';
import { lagTrouble, samples } from '../server/lag.ts';
import { locked, token } from '../server/request.ts';
import { streamTrouble } from '../server/watch.ts';
import { TalksPage } from '../talks/page.tsx';
import { hrefOf, useAddress } from '../ui/address.ts';
import { useCell } from '../ui/cell.ts';
import { duration } from '../ui/format.ts';
import { TokenForm } from './token-form.tsx';

const VIEWS: Record<Path, FunctionComponent> = {
  '': PipelinePage,
  ratings: RatingsPage,
  talks: TalksPage,
  research: ResearchPage,
  query: QueryPage,
};

export function App(): VNode {
  const { path } = useAddress();
  const isLocked = useCell(locked);
  const hasToken = useCell(token) !== null;
  const [ofLag, ofStream] = [useCell(lagTrouble), useCell(streamTrouble)];
  const trouble = isLocked ? undefined : (ofLag ?? ofStream);
  const View = isLocked ? TokenForm : VIEWS[path];

  useEffect(() => {
    document.title = `${PAGES[path]} · Tailrace`;
    scrollTo(0, 0);
  }, [path]);

  return (
    <>
      <a class="skip" href="#main">
        Skip to the content
      </a>
      <header class="masthead">
        <span class="brand">
          <img src="assets/icon.svg" alt="" width={24} height={24} />
          Tailrace
        </span>
        <nav aria-label="Pages">
          {Object.entries(PAGES).map(([to, title]) => (
            <a key={to} href={hrefOf(to as Path)} aria-current={to === path ? 'page' : undefined}>
              {title}
            </a>
          ))}
        </nav>
        {hasToken && !isLocked && (
          <button class="quiet" onClick={() => token.set(null)}>
            Forget the token
          </button>
        )}
        {!isLocked && <Freshness disconnected={trouble !== undefined} />}
      </header>
      <main id="main" tabIndex={-1} class={trouble && 'disconnected'}>
        <h1 class="unseen">{PAGES[path]}</h1>
        <View />
      </main>
      {trouble && (
        <p class="banner" role="alert">
          <strong>Disconnected:</strong> {trouble}. What you see may be out of date. Trying again…
        </p>
      )}
    </>
  );
}

/** Whether what the page shows is current, which takes both a connection and working processors. */
function Freshness({ disconnected }: { disconnected: boolean }): VNode {
  const lags = useCell(samples).at(-1)?.lags;
  const late = lags?.filter(({ state, events }) => state !== 'ok' && events > 0) ?? [];
  if (disconnected) return <span class="state bad">Disconnected</span>;
  if (!lags) return <span class="state">Connecting</span>;
  if (late.length === 0) return <span class="state good">Live</span>;
  return <span class="state warn">{duration(Math.max(...late.map((l) => l.seconds)))} behind</span>;
}
