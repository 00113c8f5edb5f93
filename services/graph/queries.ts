import { pagerank, rank } from './rank-queries.ts';

export const queries = [pagerank, rank];
