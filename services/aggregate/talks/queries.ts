import { NotFound } from '../../../core/errors.ts';
import { id, keyword, page, rangeOf } from '../../../core/queries/parameters.ts';
import { defineQuery } from '../../../core/queries/query.ts';
import { readEach, topPaged } from '../../../core/store/paging.ts';
import type { Reader } from '../../../core/store/store.ts';
import type { Talk } from '../../../schemas/talks.ts';
import { keys, type Suggestion } from './views.ts';

export interface TalkDocument extends Omit<Talk, 'deleted'> {
  tags: string[];
  watchNext: Suggestion[];
}

export const talk = defineQuery({
  name: 'talk',
  description: 'a talk with its tags and what to watch next',
  processor: 'talks',
  parameters: { id: id.describe("the talk's id") },
  arguments: ['id'],
  examples: ['45'],
  async run({ id }, views) {
    const document = await documentOf(views, id);
    if (!document) throw new NotFound(`there is no talk ${JSON.stringify(id)}`);
    return document;
  },
});

export const talks = defineQuery({
  name: 'talks',
  description: 'the talks, in order of id',
  processor: 'talks',
  parameters: { tag: keyword.optional().describe('only talks with this tag'), ...page },
  columns: ['id', 'title', 'speaker', 'details', 'posted', 'url', 'views', 'tags', 'watchNext'],
  examples: ['--tag "climate change" --limit 5'],
  async run({ tag, ...page }, views) {
    const list = tag === undefined ? keys.talks : keys.talksWith(tag);
    const listed = await topPaged(views, list, rangeOf(page));
    const documents = await readEach(listed, ({ member }) => documentOf(views, member));
    return documents.filter((document) => document !== undefined);
  },
});

async function documentOf(views: Reader, id: string): Promise<TalkDocument | undefined> {
  const fields = await views.hash(keys.talk(id));
  if (fields.size === 0) return undefined;
  const text = (name: string): string | null => fields.get(name) ?? null;
  return {
    id,
    title: text('title'),
    speaker: text('speaker'),
    details: text('details'),
    posted: text('posted'),
    url: text('url'),
    views: fields.has('views') ? Number(text('views')) : null,
    tags: JSON.parse(text('tags') ?? '[]') as string[],
    watchNext: JSON.parse(text('watchNext') ?? '[]') as Suggestion[],
  };
}
