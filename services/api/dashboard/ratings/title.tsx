import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useAction } from '../server/action.ts';
import type { ResultOf } from '../server/answer.ts';
import { request } from '../server/request.ts';
import { useWatch } from '../server/watch.ts';
import { hrefWith } from '../ui/address.ts';
import { Card, Figures, Show } from '../ui/card.tsx';
import { Report } from '../ui/controls.tsx';
import { compact, MISSING, plural, whole } from '../ui/format.ts';
import { Tags } from '../ui/tags.tsx';
import { barsOf, stepsUpTo, topOfScale } from './scale.ts';

/** `best` is the top of the scale that other titles are rated on. */
export function Title({ id, best }: { id: string; best: number }): VNode {
  const answer = useWatch('title', { id });
  const histogram = answer.result?.histogram ?? [];
  const top = topOfScale([best, ...histogram.map(({ rating }) => rating)]);

  return (
    <Card id="title" title="Title" class="half" aside={<span class="note">id {id}</span>}>
      <Show answer={answer} empty="There is no such title. A rating would make it.">
        {({ id, name, keywords, count, average }) => (
          <>
            <h3>{name ?? `Title ${id}`}</h3>
            <Tags of={keywords} href={(keyword) => hrefWith({ keyword, title: id })} />
            <Figures
              of={{ Average: count ? average.toFixed(3) : MISSING, Ratings: whole(count) }}
            />
            <Histogram bars={barsOf(histogram, top)} />
          </>
        )}
      </Show>
      <Rate title={id} top={top} />
    </Card>
  );
}

function Histogram({ bars }: { bars: ResultOf<'title'>['histogram'] }): VNode {
  const most = Math.max(1, ...bars.map(({ count }) => count));
  return (
    <ol class="histogram" aria-label="Ratings by value">
      {bars.map(({ rating, count }) => (
        <li key={rating} aria-label={`${rating}: ${plural(count, 'rating')}`}>
          <span class="note">{count > 0 && compact(count)}</span>
          <span class="column" style={{ '--share': count / most }} />
          <span>{rating}</span>
        </li>
      ))}
    </ol>
  );
}

function Rate({ title, top }: { title: string; top: number }): VNode {
  const [user, setUser] = useState('dashboard');
  const [outcome, run] = useAction();
  const rate = (rating: number | null) => () =>
    run(rating === null ? 'Withdrawing' : 'Rating', async () => {
      const start = performance.now();
      await request('v1/events/ratings?wait=true', { body: { user, title, rating } });
      const did = rating === null ? 'withdrew their rating of' : `gave ${rating} to`;
      return `${user} ${did} ${title}. The views had it in ${whole(performance.now() - start)} ms.`;
    });

  return (
    <div class="rate">
      <div class="controls">
        <label class="grow">
          Rate it as user
          <input value={user} onInput={({ currentTarget }) => setUser(currentTarget.value)} />
        </label>
        <button onClick={rate(null)}>Withdraw</button>
      </div>
      <div class="steps" role="group" aria-label="Give a rating">
        {stepsUpTo(top).map((rating) => (
          <button key={rating} aria-label={`Rate ${rating}`} onClick={rate(rating)}>
            {rating}
          </button>
        ))}
      </div>
      <Report outcome={outcome} />
    </div>
  );
}
