/** One document for each known talk, with its tags and what to watch next. */
import { compareText } from '../../../core/store/order.ts';
import { combine, table } from '../../../core/views/table.ts';
import { viewProcessor } from '../../../core/views/view-processor.ts';
import { defineView } from '../../../core/views/view.ts';
import { talks, talkTags, watchNext } from '../../../schemas/talks.ts';

export const keys = {
  talk: (id: string) => `talk:${id}`,
  talks: 'talks',
  talksWith: (tag: string) => `tag-talks:${tag}`,
};

export interface Suggestion {
  id: string;
  url: string | null;
  /** Null while that talk is not known. */
  title: string | null;
}

const tags = table(talkTags)
  .group('tags', ({ talk, tag }) => [[talk, tag]])
  .map((group) => group.map(({ value }) => value).sort(compareText));

const suggestions = table(watchNext)
  .join(
    'suggested',
    table(talks).map(({ title }) => ({ title })),
    ({ next }) => [next],
    (row, [next]) => ({ ...row, title: next?.title ?? null }),
  )
  .group<Suggestion>('suggestions', ({ talk, next, url, title }) => [
    [talk, { id: next, url, title }],
  ])
  .map((group) => group.map(({ value }) => value).sort((a, b) => compareText(a.id, b.id)));

const documents = defineView({
  from: combine({ talk: table(talks), tags, suggestions }),
  contribute({ talk, tags = [], suggestions = [] }, to) {
    if (!talk) return;
    const { id, title, speaker, details, posted, url, views } = talk;
    to.fields(keys.talk(id), { title, speaker, details, posted, url, views });
    to.field(keys.talk(id), 'tags', JSON.stringify(tags));
    to.field(keys.talk(id), 'watchNext', JSON.stringify(suggestions));
    to.score(keys.talks, id, 0);
    for (const tag of tags) to.score(keys.talksWith(tag), id, 0);
  },
});

export const talksProcessor = viewProcessor({
  name: 'talks',
  version: 1,
  thread: 'documents',
  views: [documents],
});
