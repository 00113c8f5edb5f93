import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { usePoll } from '../server/poll.ts';
import { useAnyWatch } from '../server/watch.ts';
import { useAddress } from '../ui/address.ts';
import { Card, Empty, Show } from '../ui/card.tsx';
import { Choice, Search } from '../ui/controls.tsx';
import { Ranking } from '../ui/ranking.tsx';
import { readDefinitions, type Definition } from './definitions.ts';
import { QueryForm } from './form.tsx';
import { queryHref, valuesIn } from './question.ts';
import { Value } from './value.tsx';

const FIRST_SHOWN = 'averages';
const FORMS = { table: 'Table', json: 'JSON' };

export function QueryPage(): VNode {
  const { chosen } = useAddress();
  const name = chosen.get('name') ?? FIRST_SHOWN;
  const [filter, setFilter] = useState('');
  const answer = usePoll('openapi.json', 15_000, readDefinitions);
  const definition = answer.result?.find((candidate) => candidate.name === name);
  const matching = answer.result?.filter(({ name, summary }) =>
    `${name} ${summary}`.toLowerCase().includes(filter.toLowerCase()),
  );

  return (
    <div class="grid">
      <Card title="Queries" class="quarter">
        <div class="controls">
          <Search label="Find a query" placeholder="any word" value={filter} onSearch={setFilter} />
        </div>
        <div class="scrolling">
          <Show answer={{ ...answer, result: matching }} empty="No query matches.">
            {(rows) => (
              <Ranking
                current={name}
                reveals="question"
                rows={rows.map(({ name }) => ({ id: name, name, href: queryHref(name) }))}
              />
            )}
          </Show>
        </div>
      </Card>
      <div class="three-quarters stack" id="question">
        {definition && <Question key={name} definition={definition} />}
        {answer.result && !definition && (
          <Card title={name}>
            <Empty>There is no such query.</Empty>
          </Card>
        )}
      </div>
    </div>
  );
}

function Question({ definition }: { definition: Definition }): VNode {
  const { chosen } = useAddress();
  const values = valuesIn(chosen, definition);
  const form = chosen.get('as') === 'json' ? 'json' : 'table';
  const missing = definition.parameters
    .filter(({ name, required }) => required && !Object.hasOwn(values, name))
    .map(({ name }) => name);
  const answer = useAnyWatch(definition.name, missing.length === 0 ? values : undefined);

  return (
    <>
      <QueryForm definition={definition} values={values} />
      <Card
        title="Result"
        aside={<Choice label="Show as" name="as" value={form} options={FORMS} />}
      >
        {missing.length > 0 ? (
          <Empty>Give {missing.join(' and ')}, then run the query.</Empty>
        ) : (
          <Show
            answer={answer}
            empty={answer.result === null ? 'Nothing has this id.' : 'No rows.'}
          >
            {(result) => (
              <div class="result" tabIndex={0}>
                {form === 'json' ? (
                  <pre>{JSON.stringify(result, null, 2)}</pre>
                ) : (
                  <Value of={result} />
                )}
              </div>
            )}
          </Show>
        )}
      </Card>
    </>
  );
}
