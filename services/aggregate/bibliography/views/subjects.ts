/** How many articles have each keyword, and each field of study. */
import { defineView } from '../../../../core/views/view.ts';
import { keys } from '../keys.ts';
import { articles } from '../tables.ts';

export const subjects = defineView({
  from: articles,
  contribute({ keywords, fields }, to) {
    for (const keyword of keywords) to.tally(keys.keywords, keyword);
    for (const field of fields) to.tally(keys.fields, field);
  },
});
