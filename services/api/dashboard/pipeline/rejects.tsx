import type { VNode } from 'preact';
import type { Reject } from '../../../../library/rejects.ts';
import { usePoll } from '../server/poll.ts';
import { useAddress } from '../ui/address.ts';
import { Card, partOf, Show } from '../ui/card.tsx';
import { offsetIn, Pager } from '../ui/controls.tsx';
import { whole } from '../ui/format.ts';

const PAGE = 8;
const SHOWN_CHARACTERS = 300;

export function Rejects(): VNode {
  const offset = offsetIn(useAddress().chosen);
  const answer = usePoll(`v1/rejects?limit=${PAGE}&offset=${offset}`, 3000, async (response) => ({
    total: Number(response.headers.get('x-total-count')),
    rows: (await response.json()) as Reject[],
  }));
  const total = answer.result?.total ?? 0;

  return (
    <Card
      title="Rejects"
      aside={total > 0 && <span class="state warn">{whole(total)} set aside</span>}
    >
      <Show answer={partOf(answer, ({ rows }) => rows)} empty="Nothing has been rejected.">
        {(rows) => (
          <ul class="rejects">
            {rows.map((reject, i) => (
              <li key={i}>
                <span>{reject.reason}</span>
                <span class="note">{placeOf(reject)}</span>
                <code>
                  {reject.encoding === 'base64' && 'base64: '}
                  {reject.bytes.slice(0, SHOWN_CHARACTERS)}
                </code>
              </li>
            ))}
          </ul>
        )}
      </Show>
      <Pager offset={offset} size={PAGE} more={offset + PAGE < total} />
    </Card>
  );
}

function placeOf({ source, line, partition, offset }: Reject): string {
  if (line !== null) return `${source}:${line}`;
  return partition === null ? source : `${source}, partition ${partition}, offset ${offset}`;
}
