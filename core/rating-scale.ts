/** The setting that narrows ratings to a range. It is spelt alike in a flag, a variable and the file. */
import { UsageError } from './errors.ts';

/** Both ends are on the scale. */
export interface RatingScale {
  min: number;
  max: number;
}

const RANGE = /^\s*(-?\d+(?:\.\d+)?)\s*(?:\.\.|-)\s*(-?\d+(?:\.\d+)?)\s*$/;

export function ratingScaleIn(text: string): RatingScale {
  const [, min, max] = RANGE.exec(text) ?? [];
  if (Number(min) < Number(max)) return { min: Number(min), max: Number(max) };
  throw new UsageError(
    `the rating scale ${JSON.stringify(text)} must be LOWEST..HIGHEST, like 0.5..5 or -10..10`,
  );
}
