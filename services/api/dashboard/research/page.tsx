import type { VNode } from 'preact';
import { isLoading } from '../server/answer.ts';
import { useWatch } from '../server/watch.ts';
import { adjust, useAddress, useFirst } from '../ui/address.ts';
import { Card, Empty, Show } from '../ui/card.tsx';
import { Search } from '../ui/controls.tsx';
import { Ranking } from '../ui/ranking.tsx';
import { Author } from './author.tsx';
import { authorHref, authorIn } from './links.ts';
import { Ranks } from './ranks.tsx';

const LISTED = 8;

export function ResearchPage(): VNode {
  const { chosen } = useAddress();
  const pattern = chosen.get('search');
  const found = useWatch('find-authors', { pattern: pattern ?? '%', limit: LISTED });

  // It opens on the best connected author or, where nothing is ranked, on the first.
  const ranks = useWatch('pagerank', { graph: 'collaboration', limit: 200 });
  const ranked = ranks.result?.top.flatMap(({ id, name }) => {
    const author = authorIn(id);
    return author === undefined ? [] : { id: author, name };
  });
  const listed = pattern === null && ranked?.length ? { result: ranked.slice(0, LISTED) } : found;
  const settled = !isLoading(ranks);
  const first = useFirst(settled ? listed.result?.[0]?.id : undefined);
  const id = chosen.get('author') ?? first;
  const noAuthors = pattern === null && !found.stale && found.result?.length === 0;

  return (
    <div class="grid">
      <div class="third stack unstacked">
        <Card title="Authors">
          <div class="controls">
            <Search
              label="Find an author"
              placeholder="part of a name"
              value={pattern ?? ''}
              onSearch={(search) => adjust({ search })}
            />
          </div>
          <div class="eight-rows">
            <Show
              answer={settled ? listed : {}}
              empty={noAuthors ? 'None yet.' : 'No name matches.'}
            >
              {(rows) => (
                <Ranking
                  current={id}
                  reveals="author"
                  rows={rows.map((row) => ({ ...row, href: authorHref(row.id) }))}
                />
              )}
            </Show>
          </div>
        </Card>
        <Ranks />
      </div>
      <div class="two-thirds stack">
        {id !== undefined && <Author id={id} />}
        {id === undefined && noAuthors && (
          <Card title="No articles yet">
            <Empty>
              Load dblp, AMiner or OpenAlex files with <code>tailrace ingest FILE</code>. They
              appear here at once.
            </Empty>
          </Card>
        )}
      </div>
    </div>
  );
}
