/** A generated web of pages, in which early pages draw the most links. New links keep coming. */
import { links } from '../../schemas/links.ts';
import { plural } from '../output.ts';
import type { StartTopic, Stop } from './topic.ts';

const PAGES = 300;
const LINKS = 1500;

export const linksTopic: StartTopic = async (publisher, random) => {
  const publish = await publisher.topic(links);
  const link = (): void => {
    const [from, to] = [random.below(PAGES), random.skewed(PAGES)];
    publish({ from: `page-${from + 1}`, to: `page-${to + 1}`, deleted: false });
  };
  for (let n = 0; n < LINKS; n++) link();

  const best = (graph: string): Stop => [
    `pagerank ${graph} --limit 3`,
    'pagerank',
    { graph, limit: 3 },
  ];
  return {
    generated: `${plural(LINKS, 'link')} between pages`,
    tour: ['links', 'watch-next', 'citations', 'collaboration'].map(best),
    live: { perSecond: 2, what: 'links', next: link, screen: [best('links')] },
  };
};
