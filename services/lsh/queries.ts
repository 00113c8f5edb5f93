import type { Query } from '../../core/queries/query.ts';
import { bucket, buckets } from './bucket-queries.ts';
import { neighbours, similar } from './similar-queries.ts';

export const queries: readonly Query[] = [similar, neighbours, bucket, buckets];
