/** For each nationality, the keywords of the articles that have an author of it. */
import { defineView } from '../../../../core/views/view.ts';
import { keys } from '../keys.ts';
import { authored } from '../tables.ts';

export const nationalKeywords = defineView({
  from: authored,
  contribute({ nationalities, keywords }, to) {
    for (const nation of nationalities.map(keys.keywordsOf)) {
      for (const keyword of keywords) to.tally(nation, keyword);
    }
  },
});
