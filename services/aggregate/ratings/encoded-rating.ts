/**
 * Reads a rating in our own Avro schema where it lies, with no string or object made. That more
 * than halves the time of a backfill. It takes only what is plainly in its normal form already, and
 * leaves every other record to the general reader, which normalises it or says what is wrong.
 */
import type { AvroInput } from '../../../core/events/avro/input.ts';
import { MAX_ID_LENGTH } from '../../../core/events/fields.ts';
import type { RatingScale } from '../../../core/rating-scale.ts';
import { MAX_RATING, MAX_TIME, MIN_TIME } from '../../../schemas/ratings.ts';

/** The second branch of a union with null. */
const PRESENT = 1;

export class EncodedRating {
  userStart = 0;
  userEnd = 0;
  titleStart = 0;
  titleEnd = 0;
  rating = NaN;
  timestamp = NaN;
  private min = -MAX_RATING;
  private max = MAX_RATING;

  narrow({ min, max }: RatingScale): void {
    this.min = Math.max(this.min, min);
    this.max = Math.min(this.max, max);
  }

  /** False for a record that the general reader must take. Throws `BadEvent` as that one would. */
  read(avro: AvroInput, recordTime: number): boolean {
    this.userStart = avro.advance(avro.size());
    this.userEnd = avro.at;
    this.titleStart = avro.advance(avro.size());
    this.titleEnd = avro.at;
    if (avro.size() !== PRESENT) return false;
    this.rating = avro.double();
    const dated = avro.size();
    const time = dated === PRESENT ? avro.long() : recordTime;
    if (dated > PRESENT || typeof time !== 'number' || avro.remaining > 0) return false;
    this.timestamp = time;
    return (
      this.rating >= this.min && this.rating <= this.max && time >= MIN_TIME && time <= MAX_TIME
    );
  }

  /** Whether the user's id is visible ASCII, which has nothing to trim or mend. */
  hasPlainUser(bytes: Buffer): boolean {
    const { userStart, userEnd } = this;
    for (let i = userStart; i < userEnd; i++)
      if (bytes[i]! <= 0x20 || bytes[i]! > 0x7e) return false;
    return userEnd > userStart && userEnd - userStart <= MAX_ID_LENGTH;
  }
}
