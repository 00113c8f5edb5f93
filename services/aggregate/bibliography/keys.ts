/** The bibliography's public keys. The word indexes name their own, in search/word-index.ts. */

/** Stands for the year of an article that has none. */
export const UNDATED = 'undated';

export const keys = {
  articles: 'articles',
  authors: 'authors',
  venues: 'venues',

  articlesOf: (author: string) => `author-articles:${author}`,
  articlesIn: (venue: string) => `venue-articles:${venue}`,
  articlesFrom: (org: string) => `org-articles:${org}`,
  citations: (article: string) => `citations:${article}`,
  crowded: 'crowded-articles',
  pangrams: 'pangram-articles',
  nationals: (nationality: string) => `nationality-authors:${nationality}`,

  keywords: 'keywords',
  keywordsOf: (nationality: string) => `nationality-keywords:${nationality}`,
  fields: 'fields',
  authorsIn: (field: string) => `field-authors:${field}`,
  cities: 'cities',
  topVenues: 'top-venues',
  venueYears: (venue: string) => `venue-years:${venue}`,
  journalAuthors: 'journal-authors',
  years: 'years',
  volumes: 'volumes',
  volumesSince: (year: number) => `volumes-since:${year}`,
  international: (year: number | typeof UNDATED) => `international-articles:${year}`,
};
