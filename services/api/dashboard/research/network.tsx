import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Answer } from '../server/answer.ts';
import { useWatch } from '../server/watch.ts';
import { adjust, useAddress } from '../ui/address.ts';
import { Card, Show } from '../ui/card.tsx';
import { Choice } from '../ui/controls.tsx';
import { plural } from '../ui/format.ts';
import { Tags } from '../ui/tags.tsx';
import { Drawing } from './drawing.tsx';
import { Exports } from './exports.tsx';
import { authorHref } from './links.ts';
import { snapshotOf, type Coauthors, type Snapshot } from './snapshot.ts';

/** More cannot be told apart in one drawing. */
const MAX_NODES = 120;
const CLOSEST = 8;
const DEPTHS = { 1: '1 step', 2: '2 steps' };

interface NetworkProps {
  author: string;
  /** Undefined if none of the author's articles has a year. */
  years: { from: number; to: number } | undefined;
  /** Whether `years` are this author's yet. */
  ready: boolean;
}

export function Network({ author, years, ready }: NetworkProps): VNode {
  const { chosen } = useAddress();
  const depth = chosen.get('depth') === '2' ? 2 : 1;
  const asked = useRef<{ author: string; depth: number }>(undefined);
  if (ready) asked.current = { author, depth, ...years };
  const question = asked.current && { ...asked.current, maxNodes: MAX_NODES };
  const answer = useWatch('network', question) as Answer<Coauthors>;

  // The last network stays up while the next loads, and must be read as what it answered.
  const answered = useRef(asked.current);
  if (!answer.stale) answered.current = asked.current;

  const [dragged, drag] = useState<number>();
  useEffect(() => drag(undefined), [author, chosen.get('year')]);
  const wanted = dragged ?? (Math.trunc(Number(chosen.get('year'))) || Infinity);
  const year = years && Math.min(years.to, Math.max(years.from, wanted));

  return (
    <Card
      title="Co-author network"
      aside={<Choice label="Reach" name="depth" value={String(depth)} options={DEPTHS} />}
    >
      <Show answer={answer} empty="There is no such author.">
        {(network) => {
          const { author: centre, depth } = answered.current!;
          const snapshot = snapshotOf(
            network,
            centre,
            depth,
            year === years?.to ? undefined : year,
          );
          return (
            <>
              <Drawing key={`${depth} ${centre}`} network={network} snapshot={snapshot} />
              {years && (
                <label class="slider">
                  Up to <b>{year}</b>
                  <input
                    type="range"
                    aria-label="Year"
                    min={years.from}
                    max={years.to}
                    value={year}
                    onInput={({ currentTarget }) => drag(currentTarget.valueAsNumber)}
                    onChange={({ currentTarget }) => adjust({ year: currentTarget.value })}
                  />
                </label>
              )}
              <p class="note">
                {plural(snapshot.people.length, 'author')} and {plural(snapshot.ties.length, 'tie')}
                , sized by articles.
                {network.truncated &&
                  ` The drawing stops at ${MAX_NODES} authors; exports go further.`}
              </p>
              <Closest snapshot={snapshot} centre={centre} />
            </>
          );
        }}
      </Show>
      <Exports choices={{ author, depth, from: years?.from, to: year }} />
    </Card>
  );
}

/** Also the keyboard's way along the network. */
function Closest({ snapshot, centre }: { snapshot: Snapshot; centre: string }): VNode {
  const names = new Map(snapshot.people.map(({ id, name }) => [id, name ?? id]));
  const joint = new Map(
    snapshot.ties
      .filter(({ source, target }) => source === centre || target === centre)
      .sort((a, b) => b.articles - a.articles)
      .slice(0, CLOSEST)
      .map(({ source, target, articles }) => [source === centre ? target : source, articles]),
  );
  const text = (id: string): string => `${names.get(id)} (${joint.get(id)})`;
  return (
    <figure class="closest">
      <figcaption>Most joint articles</figcaption>
      <Tags of={[...joint.keys()]} href={authorHref} text={text} />
    </figure>
  );
}
