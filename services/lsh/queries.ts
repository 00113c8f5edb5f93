import { bucket, buckets } from './bucket-queries.ts';
import { neighbours, similar } from './similar-queries.ts';

export const queries = [similar, neighbours, bucket, buckets];
