import type { VNode } from 'preact';
import { useWatch } from '../server/watch.ts';
import { adjust, hrefWith, useAddress, useFirst } from '../ui/address.ts';
import { Card, Empty, partOf, Show } from '../ui/card.tsx';
import { offsetIn, Pager, Search } from '../ui/controls.tsx';
import { plural } from '../ui/format.ts';
import { Ranking } from '../ui/ranking.tsx';
import { Similar } from '../ui/similar.tsx';
import { Tags } from '../ui/tags.tsx';
import { Cache } from './cache.tsx';

const PAGE = 16;

const href = (talk: string): string => hrefWith({ talk });

export function TalksPage(): VNode {
  const { chosen } = useAddress();
  const tag = chosen.get('tag') ?? undefined;
  const offset = offsetIn(chosen);
  const talks = useWatch('talks', { tag, offset, limit: PAGE + 1 });
  const first = useFirst(talks.result?.[0]?.id);
  const id = chosen.get('talk') ?? first;

  if (talks.result?.length === 0 && !talks.stale && chosen.size === 0) {
    return (
      <Card title="No talks yet">
        <Empty>
          Load some with <code>tailrace ingest FILE --as talks</code>. They appear here at once.
        </Empty>
      </Card>
    );
  }
  return (
    <div class="grid">
      <Card title="Talks" class="third">
        <div class="controls">
          <Search
            label="With the tag"
            placeholder="any"
            value={tag ?? ''}
            suggestions={[...new Set(talks.result?.flatMap(({ tags }) => tags))].sort()}
            onSearch={(tag) => adjust({ tag, offset: '' })}
          />
        </div>
        <Show answer={talks} empty="No talk has this tag.">
          {(rows) => (
            <Ranking
              current={id}
              reveals="talk"
              rows={rows
                .slice(0, PAGE)
                .map(({ id, title }) => ({ id, name: title, href: href(id) }))}
            />
          )}
        </Show>
        <Pager offset={offset} size={PAGE} more={(talks.result?.length ?? 0) > PAGE} />
      </Card>
      <div class="two-thirds stack">
        {id !== undefined && <Talk id={id} />}
        <Cache />
      </div>
    </div>
  );
}

function Talk({ id }: { id: string }): VNode {
  const answer = useWatch('talk', { id });
  return (
    <>
      <Card id="talk" title="Talk" aside={<span class="note">id {id}</span>}>
        <Show answer={answer} empty="There is no such talk.">
          {({ id, title, speaker, posted, views, details, url, tags }) => (
            <>
              <h3>{title ?? `Talk ${id}`}</h3>
              <p class="note">
                {[speaker, posted, views !== null && plural(views, 'view')]
                  .filter(Boolean)
                  .join(' · ')}
              </p>
              {details && <p class="prose">{details}</p>}
              {url && <Outside url={url} />}
              <Tags of={tags} href={(tag) => hrefWith({ tag, talk: id, offset: '' })} />
            </>
          )}
        </Show>
      </Card>
      <div class="pair">
        <Card title="Watch next">
          <Show answer={partOf(answer, (talk) => talk.watchNext)} empty="Nothing is suggested.">
            {(next) => (
              <Ranking
                rows={next.map(({ id, title, url }) =>
                  title === null
                    ? { id, name: url, note: 'not loaded' }
                    : { id, name: title, href: href(id) },
                )}
              />
            )}
          </Show>
        </Card>
        <Similar collection="talks" id={id} href={href} />
      </div>
    </>
  );
}

/** The address is a user's text, so only a web page's becomes a link. */
function Outside({ url }: { url: string }): VNode {
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) return <p class="note">{url}</p>;
  return (
    <p>
      <a href={url} target="_blank" rel="noreferrer">
        {url}
      </a>
    </p>
  );
}
