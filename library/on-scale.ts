/**
 * Holds ratings to the scale in the settings. Our own writers check before they publish. Other
 * producers do not, so every processor that reads ratings checks too, and all reject the same ones.
 */
import { badValue } from '../core/events/fields.ts';
import type { Vet } from '../core/events/kind.ts';
import type { RatingScale } from '../core/rating-scale.ts';
import type { Processor } from '../core/runtime/processor.ts';
import { ratings, type Rating } from '../schemas/ratings.ts';
import { openRatings, ratingsProcessor } from '../services/aggregate/index.ts';

export function vetFor({ min, max }: RatingScale): Vet {
  return (kind, event) => {
    const rating = kind === ratings ? (event as Rating).rating : null;
    if (rating !== null && (rating < min || rating > max)) {
      throw badValue('rating', rating, `is outside the rating scale, ${min} to ${max}`);
    }
  };
}

/** The scale decides what the views hold, so it joins the settings that they are built with. */
export function onScale(processor: Processor, ratingScale: RatingScale): Processor {
  if (!processor.inputs.includes(ratings)) return processor;
  const vet = vetFor(ratingScale);
  return {
    ...processor,
    settings: { ...(processor.settings as object | undefined), ratingScale },
    async open(stored, index) {
      // Its short cut for encoded records makes no event to vet.
      const shard = await (processor === ratingsProcessor
        ? openRatings(stored, index, ratingScale)
        : processor.open(stored, index));
      return Object.assign(shard, { vet });
    },
  };
}
