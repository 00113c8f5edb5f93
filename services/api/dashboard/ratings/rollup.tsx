import type { VNode } from 'preact';
import type { Answer, ResultOf } from '../server/answer.ts';
import { useWatch } from '../server/watch.ts';
import { go, hrefWith, useAddress } from '../ui/address.ts';
import { Card, Figures } from '../ui/card.tsx';
import { Form, Report } from '../ui/controls.tsx';
import { MISSING, whole } from '../ui/format.ts';

const OFFERED = 16;

export function Rollup({ keywords }: { keywords: Answer<ResultOf<'keywords'>> }): VNode {
  const picked = useAddress().chosen.getAll('rollup');
  const { result, error } = useWatch('rollup', picked.length > 0 ? { keyword: picked } : undefined);
  const common = keywords.result?.slice(0, OFFERED).map(({ keyword }) => keyword) ?? [];
  const pick = (rollup: string[]): void => go(hrefWith({ rollup: [...new Set(rollup)] }));

  function add(values: FormData, form: HTMLFormElement): void {
    pick([...picked, (values.get('keyword') as string).trim().toLowerCase()]);
    form.reset();
  }

  const hint = picked.length === 0 ? 'Pick one keyword or several.' : '';
  const message = error ?? (result?.titles === 0 ? 'No title has all of these keywords.' : hint);
  return (
    <Card
      title="Keyword rollup"
      class="half last"
      aside={<span class="note">Titles with all the keywords</span>}
    >
      <Figures
        of={{
          'Mean average': result?.rated ? result.average.toFixed(3) : MISSING,
          Titles: result ? whole(result.titles) : MISSING,
          Rated: result ? whole(result.rated) : MISSING,
        }}
      />
      <ul class="tags">
        {[...new Set([...common.sort(), ...picked])].map((keyword) => {
          const on = picked.includes(keyword);
          const toggled = on ? picked.filter((other) => other !== keyword) : [...picked, keyword];
          return (
            <li key={keyword}>
              <button aria-pressed={on} onClick={() => pick(toggled)}>
                {keyword}
              </button>
            </li>
          );
        })}
      </ul>
      <Form onSubmit={add}>
        <label class="grow">
          Another keyword
          <input name="keyword" required />
        </label>
        <button>Add</button>
      </Form>
      <Report outcome={{ message, failed: error !== undefined }} />
    </Card>
  );
}
