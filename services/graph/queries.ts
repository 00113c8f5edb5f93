import { citations, hIndex } from './networks/career-queries.ts';
import { fieldNetwork, network, path } from './networks/network-queries.ts';
import { pagerank, rank } from './rank-queries.ts';

export const queries = [pagerank, rank, citations, hIndex, network, fieldNetwork, path];
