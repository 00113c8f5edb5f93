/** Each field's authors, by how many articles they have in it. */
import { defineView } from '../../../../core/views/view.ts';
import { keys } from '../keys.ts';
import { authored } from '../tables.ts';

export const fieldAuthors = defineView({
  from: authored.map(({ fields, authors }) => ({ fields, authors })),
  contribute({ fields, authors }, to) {
    for (const field of fields.map(keys.authorsIn)) {
      for (const author of authors) to.tally(field, author);
    }
  },
});
