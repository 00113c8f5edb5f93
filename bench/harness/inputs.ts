/** Generated files and their topics, each made once for all the runs and benchmarks that read it. */
import { Bibliography } from '../data/articles.ts';
import { writeRatings, writeTitles } from '../data/ratings.ts';
import type { Bench } from './bench.ts';
import { Pipeline } from './pipeline.ts';

export function generated(
  bench: Bench,
  name: string,
  write: (path: string) => Promise<void>,
): Promise<string> {
  const path = bench.path(name);
  return bench.once(path, () => write(path).then(() => path));
}

export function ratingsFile(bench: Bench, rows: number): Promise<string> {
  return generated(bench, `ratings-${rows}.csv`, (path) => writeRatings(path, rows));
}

export function titlesFile(bench: Bench): Promise<string> {
  return generated(bench, 'titles.csv', writeTitles);
}

export function articlesFolder(bench: Bench, size: number): Promise<string> {
  return generated(bench, `articles-${size}`, (path) => new Bibliography(size).write(path));
}

/** A pipeline whose topics hold the files. Later runs get the same one, with its views gone. */
export function published(bench: Bench, ...paths: string[]): Promise<Pipeline> {
  return bench.once(`published ${paths.join()}`, async () => {
    const pipeline = new Pipeline(bench);
    await pipeline.run('ingest', ...paths, '--strict');
    return pipeline;
  });
}
