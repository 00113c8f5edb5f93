import { ratings } from '../../../schemas/ratings.ts';
import { IGNORED, isBlank, isId, isNumber, type Layout } from '../table/layout.ts';
import { plainNumber } from '../table/plain-number.ts';
import { isTime, timeReader } from '../table/times.ts';
import { plainRatings } from './plain-ratings.ts';
import { TITLE_REFERENCES } from './titles.ts';

const RATERS = ['user', 'customer', 'reviewer', 'member', 'rater'];

/** No scale runs to thousands, so a comma between digits is a decimal comma. */
const withPoint = (cell: string): string =>
  cell.includes(',') && isNumber(cell) ? cell.replace(',', '.') : cell;

const isRating = (cell: string): boolean => isNumber(cell) && Math.abs(+withPoint(cell)) <= 100;

/** People rate in steps, mostly from 1 up. Any other number beside two ids may be a weight. */
const isStep = (cell: string): boolean =>
  isRating(cell) && +withPoint(cell) >= 1 && !/[.,]\d\d+[1-9]/.test(cell);

const user = ['user', isId] as const;
const title = ['title', isId] as const;
const rating = ['rating', isRating] as const;
const timestamp = ['timestamp', (cell: string) => isBlank(cell) || isTime(cell)] as const;

export const ratingsLayout: Layout = {
  kind: ratings,
  fileName: /rating|review|score/,
  columns: {
    user: { names: [...RATERS.map((r) => `${r}id`), ...RATERS, 'uid', 'username'], required: true },
    title: { names: TITLE_REFERENCES, required: true },
    rating: {
      names: ['rating', 'userrating', 'bookrating', 'movierating', 'score', 'stars', 'overall'],
      required: true,
      reader: () => (cell) => plainNumber(cell) ?? withPoint(cell),
    },
    timestamp: {
      names: [
        'timestamp',
        'ts',
        'ratedat',
        'datetime',
        'date',
        'time',
        'unixtime',
        'timestampms',
      ].concat('daterated', 'ratingdate', 'reviewdate', 'updatedat', 'createdat'),
      reader: timeReader,
    },
  },
  shortCut: plainRatings,
  shapes: [
    { columns: [user, title, rating, timestamp] },
    { columns: [user, title, ['rating', isStep]] },
    { columns: [user, title, rating], vague: true },
    // A list of changes, with the rating that each replaces.
    {
      columns: [
        user,
        title,
        [IGNORED, (cell) => isBlank(cell) || isRating(cell)],
        rating,
        timestamp,
      ],
    },
    {
      columns: [user, title, rating, ['timestamp', (cell) => /^\s*\d+\s*$/.test(cell)]],
      vague: true,
    },
  ],
};
