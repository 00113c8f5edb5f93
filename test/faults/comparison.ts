/** Puts the views' questions to the store and to the batch oracles, and lists where they differ. */
import { NotFound } from '../../core/errors.ts';
import type { Kind } from '../../core/events/kind.ts';
import type { Query } from '../../core/queries/query.ts';
import type { Store } from '../../core/store/store.ts';
import { titles, titleTags } from '../../schemas/ratings.ts';
import { oracle as bibliographyOracle } from '../services/aggregate/bibliography/oracle.ts';
import { RatingsOracle } from '../services/aggregate/ratings/oracle.ts';
import { documentsOf } from '../services/aggregate/talks/oracle.ts';
import { oracle as networksOracle } from '../services/graph/networks/oracle.ts';
import { distance, shapesOf, trueRanks } from '../services/graph/oracle.ts';
import { TitlesOracle } from '../services/lsh/oracle.ts';
import { mismatch } from '../support/mismatch.ts';
import type { Event } from '../support/pipeline.ts';
import { HEADINGS, KEYWORDS, NATIONS } from './workload.ts';

const maxAuthors = 4;
/** Each of the workload's keywords has the least hash in some band, so no candidate is missed. */
const banding = { bands: 32, rows: 1 };

/** The settings that the oracles assume. */
export const PROCESSORS = {
  bibliography: { maxAuthors },
  collaboration: { maxAuthors },
  lsh: { titles: banding, talks: banding, articles: banding },
};

/** What is expected is a value, undefined for "not found", or a function that names any fault. */
type Question = [query: string, parameters: object, expected: unknown];

export async function disagreements(store: Store, queries: Query[], sent: Event[]) {
  const events = sent.map(([kind, fields]): Event => [kind, (kind as Kind).read({ ...fields })]);
  const views = [ratings, talks, bibliography, similarity, pageRanks, networks];
  const found: string[] = [];
  for (const [name, parameters, expected] of views.flatMap((view) => [...view(events)])) {
    const answer = await queries
      .find((query) => query.name === name)!
      .ask(store, parameters)
      .catch((error) => (error instanceof NotFound ? undefined : Promise.reject(error)));
    const fault = typeof expected === 'function' ? expected(answer) : mismatch(answer, expected);
    if (fault) found.push(`${name} ${JSON.stringify(parameters)}: ${fault}`);
  }
  return found;
}

const ALL = { limit: 0 };

function* ratings(events: Event[]): Generator<Question> {
  const oracle = new RatingsOracle();
  for (const [kind, fields] of events) oracle.add(kind.name, fields);
  const rows = oracle.rows();
  oracle.rows = () => rows;
  const short = rows.map(({ id, name, count, average }) => ({ id, name, count, average }));

  yield ['averages', ALL, short];
  yield ['keywords', ALL, oracle.keywords()];
  yield ['top-titles', { by: 'count', ...ALL }, short.toSorted((a, b) => b.count - a.count)];
  for (const row of rows) yield ['title', { id: row.id }, row];
  for (const other of KEYWORDS.slice(1)) {
    const keyword = [KEYWORDS[0], other];
    yield ['rollup', { keyword }, oracle.rollup(keyword)];
  }
}

function* talks(events: Event[]): Generator<Question> {
  const documents = documentsOf(events);
  yield ['talks', ALL, documents];
  for (const tag of KEYWORDS) {
    yield ['talks', { tag, ...ALL }, documents.filter(({ tags }) => tags.includes(tag))];
  }
}

function* bibliography(events: Event[]): Generator<Question> {
  const oracle = bibliographyOracle(events, maxAuthors);
  const each = (name: string, values: unknown[]) => values.map((value) => ({ [name]: value }));
  const articles = valuesOf(events, 'articles', 'id');
  const people = [...new Set([...valuesOf(events, 'authors', 'id'), ...bylinesOf(events)])];
  const venues = valuesOf(events, 'venues', 'name');
  const patterns = each('pattern', ['%', 'rip c', '%p_r%', 'q']);
  const questions: Record<keyof typeof oracle, object[]> = {
    article: each('id', articles),
    author: each('id', people),
    venue: each('name', venues),
    'find-authors': patterns,
    'authors-of': each('article', articles),
    'authors-in-field': each('field', KEYWORDS),
    'articles-of': each('author', people),
    'articles-in-venue': each('name', venues),
    'find-articles': patterns,
    'venue-of': each('title', HEADINGS),
    compatriots: each('title', HEADINGS),
    'top-keywords': each('nationality', [undefined, ...NATIONS]),
    cities: [{}],
    fields: [{}],
    volumes: [{}, { after: 1999 }],
    'top-venues': [{}],
    'venue-years': each('venue', venues),
    'international-articles': [{}],
    'journal-authors': [{}],
    'pangram-articles': [{}],
    affiliated: patterns,
  };
  for (const [name, list] of Object.entries(questions)) {
    for (const question of list) {
      const expected = oracle[name](question);
      yield [name, Array.isArray(expected) ? { ...question, ...ALL } : question, expected];
    }
  }
}

/** The oracle knows titles, so talks and articles are put to it as titles. */
function* similarity(events: Event[]): Generator<Question> {
  const asTitles = {
    titles: [...recast(events, 'titles', titles), ...recast(events, 'title-tags', titleTags)],
    talks: [
      ...recast(events, 'talks', titles, (talk) => ({ name: talk.title })),
      ...recast(events, 'talk-tags', titleTags, (tag) => ({ title: tag.talk })),
    ],
    articles: recast(events, 'articles', titles, ({ title, keywords, fields }) => ({
      name: title,
      keywords: [...keywords, ...fields],
    })),
  };
  for (const [collection, rows] of Object.entries(asTitles)) {
    const oracle = new TitlesOracle();
    oracle.apply(rows);
    for (const keywords of KEYWORDS) {
      yield ['similar', { collection, keywords, ...ALL }, { items: oracle.similar([keywords]) }];
    }
    for (const { id, keywords } of oracle.items().slice(0, 5)) {
      yield ['similar', { collection, id, ...ALL }, { items: oracle.similar(keywords, id) }];
    }
  }
}

function* pageRanks(events: Event[]): Generator<Question> {
  for (const [graph, shape] of Object.entries(shapesOf(withPlainBylines(events), maxAuthors))) {
    const check = ({ top, errorBound, ...counts }) => {
      const error = distance(new Map(top.map(({ id, rank }) => [id, rank])), trueRanks(shape));
      if (error > errorBound || errorBound > 1e-6) return `off by ${error}, bound ${errorBound}`;
      return mismatch(counts, { nodes: shape.nodes.size, edges: shape.edges.length });
    };
    yield ['pagerank', { graph, ...ALL }, check];
  }
}

function* networks(events: Event[]): Generator<Question> {
  const oracle = networksOracle(withPlainBylines(events), maxAuthors);
  const [from, to] = [1999, 2001];
  for (const article of valuesOf(events, 'articles', 'id')) {
    yield ['citations', { article }, oracle.citations(article)];
  }
  for (const author of oracle.people) {
    yield ['h-index', { author, from, to }, oracle.career(author, from, to)];
  }
  for (const author of oracle.people.slice(0, 2)) {
    const check = (network) => {
      const ids = network.nodes.map(({ id }) => id);
      const reached = [...oracle.distances([author], to).keys()];
      return (
        mismatch(ids, { $anyOrder: reached }) ?? mismatch(network, oracle.among(ids, from, to))
      );
    };
    yield ['network', { author, depth: 'all', maxNodes: 500, from, to }, check];
  }
}

function rowsOf(events: Event[], kind: string) {
  return events.flatMap(([{ name }, row]) => (name === kind ? [row as Record<string, never>] : []));
}

function valuesOf(events: Event[], kind: string, field: string): string[] {
  return [...new Set(rowsOf(events, kind).map((row) => row[field]))];
}

function recast(events: Event[], from: string, to: Event[0], change = (_row) => ({})) {
  return rowsOf(events, from).map((row): Event => [to, { ...row, ...change(row) }]);
}

function bylinesOf(events: Event[]): string[] {
  return rowsOf(withPlainBylines(events), 'articles').flatMap(({ authors }) => authors);
}

function withPlainBylines(events: Event[]): Event[] {
  return events.map(([kind, row]) => {
    const { authors } = row as { authors?: { id: string }[] };
    return [kind, authors ? { ...row, authors: authors.map(({ id }) => id) } : row];
  });
}
