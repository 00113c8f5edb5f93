/** Talks, their tags and what to watch next, by our own field names or those of TED's 2020 export. */
import { talks, talkTags, watchNext } from '../../../schemas/talks.ts';
import type { Layout } from '../table/layout.ts';

const TALK_REFERENCES = ['talk', 'talkid', 'idx'];
/** The 2020 export was scraped, and took the site's "watch later" button for a talk. */
const SIGN_IN = /^\s*https?:\/\/(?:www\.)?ted\.com\/session\/new\b/;
/** Views are whole, so these marks can only divide thousands. */
const GROUPED = /^\s*\d{1,3}([,.'’\s])\d{3}(?:\1\d{3})*\s*$/;

const deleted = { names: ['deleted'] };

export const talksLayout: Layout = {
  kind: talks,
  fileName: /talk|(?<![a-z])ted/,
  columns: {
    id: { names: ['talkid', 'id', 'idx'], required: true },
    title: { names: ['title'], required: true },
    speaker: { names: ['speaker', 'mainspeaker', 'speakers'] },
    details: { names: ['details', 'description'] },
    posted: { names: ['posted', 'publishedat'] },
    url: { names: ['url'] },
    views: {
      names: ['views', 'numviews'],
      reader: () => (cell) => (GROUPED.test(cell) ? cell.replace(/\D/g, '') : cell),
    },
    deleted,
  },
  sign: 'speaker',
  shapes: [],
  // A spreadsheet's sum of the views.
  skips: ({ id, title }) => title === '' && /^totals?$/i.test(String(id)),
};

export const talkTagsLayout: Layout = {
  kind: talkTags,
  fileName: /tag/,
  columns: {
    talk: { names: TALK_REFERENCES, required: true },
    tag: { names: ['tag'], required: true },
    deleted,
  },
  shapes: [],
};

export const watchNextLayout: Layout = {
  kind: watchNext,
  fileName: /next/,
  columns: {
    talk: { names: TALK_REFERENCES, required: true },
    next: { names: ['next', 'nextid', 'watchnext', 'watchnextidx'], required: true },
    url: { names: ['url'] },
    deleted,
  },
  shapes: [],
  skips: ({ url }) => typeof url === 'string' && SIGN_IN.test(url),
};
