import { readFileSync } from 'node:fs';
import avro from 'avsc';

/** Tailrace's own schema, without the single-object header. */
export const ratingType = avro.Type.forSchema(
  JSON.parse(
    readFileSync(new URL('../../schemas/ratings.avsc', import.meta.url), 'utf8'),
  ) as avro.Schema,
);
