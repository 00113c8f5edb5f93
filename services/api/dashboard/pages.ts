/**
 * Each page's path and title. All paths are one step deep, so that relative addresses reach the
 * same routes from every page, and a proxy may serve the whole under any prefix.
 */
export const PAGES = {
  '': 'Pipeline',
  ratings: 'Ratings',
  talks: 'Talks',
  research: 'Research',
  query: 'Any query',
} as const;

export type Path = keyof typeof PAGES;
