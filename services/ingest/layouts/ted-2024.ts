/** The four tables of TED's 2024 export. `joins/ted.ts` puts their rows together. */
import { talks, talkTags, watchNext } from '../../../schemas/talks.ts';
import { TedJoin } from '../joins/ted.ts';
import { isBlank, type Column, type Layout } from '../table/layout.ts';
import { talksLayout } from './talks.ts';

const required = (...names: string[]): Column => ({ names, required: true });
/** The export misspells it in details.csv. */
const internalId = required('internalid', 'interalid');

/** The talks and the tags are events on their own, so these two can be followed. */
function joining(table: 'talks' | 'tags' | 'details' | 'related'): Layout['join'] {
  return (file) => {
    if (file.joins.endless && (table === 'talks' || table === 'tags')) return undefined;
    const join = file.joins.of(TedJoin);
    return (outcome, { internalId, id, talk = id }) => {
      if (typeof internalId === 'string' && !isBlank(internalId)) {
        join.pair(internalId.trim(), String(talk).trim());
      }
      if (table === 'tags') return outcome;
      join.hold(table, file, outcome);
      return undefined;
    };
  };
}

export const ted2024Layouts: readonly Layout[] = [
  {
    ...talksLayout,
    columns: { ...talksLayout.columns, slug: required('slug'), speaker: required('speakers') },
    join: joining('talks'),
  },
  {
    kind: talks,
    fileName: /details/,
    columns: {
      id: required('id'),
      internalId,
      details: required('description'),
      posted: required('publishedat'),
    },
    sign: 'internalId',
    shapes: [],
    join: joining('details'),
  },
  {
    kind: talkTags,
    fileName: /tags/,
    columns: { talk: required('id'), slug: required('slug'), internalId, tag: required('tag') },
    sign: 'internalId',
    shapes: [],
    join: joining('tags'),
  },
  {
    kind: watchNext,
    fileName: /related/,
    columns: {
      talk: required('id'),
      internalId,
      next: required('relatedid'),
      url: {
        names: ['slug'],
        reader: () => (slug) => (isBlank(slug) ? null : `https://www.ted.com/talks/${slug.trim()}`),
      },
    },
    sign: 'internalId',
    shapes: [],
    join: joining('related'),
  },
];
