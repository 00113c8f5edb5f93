/**
 * Joins the Microsoft Academic Graph's tables into articles, with two sorts on disk. The first, by
 * author, puts a name on each authorship; the second, by paper, brings a paper and its links
 * together. A sorted line is an id, a letter for the sort of row, and the row's cells. Names of
 * venues, fields and affiliations stay in memory: their number does not grow with the papers'.
 */
import { articles } from '../../../schemas/bibliography.ts';
import { skipped, type Context } from '../formats/format.ts';
import { Paper, type Names } from '../mag/paper.ts';
import type { Cells, TableName } from '../mag/tables.ts';
import type { Join, Joined } from './join.ts';
import { Sorter } from './sorter.ts';

/** In the order that they sort in: a name before its authorships, and a paper after its links. */
const [NAME, AUTHORSHIP, FIELD, REFERENCE, PAPER] = ['a', 'b', 'c', 'd', 'e'];
const LISTS = { [AUTHORSHIP]: 'authors', [FIELD]: 'fields', [REFERENCE]: 'references' } as const;

const STRAY = skipped(articles, 0, '');

/** What articles lack without each table. */
const NEEDED: Partial<Record<TableName, string>> = {
  PaperAuthorAffiliations: 'authors',
  PaperReferences: 'references',
  PaperFieldsOfStudy: 'fields',
  FieldsOfStudy: 'fields',
};

interface File {
  table: TableName;
  context: Context;
  /** Its rows whose paper is in none of the files. */
  strays: number;
}

export class MagJoin implements Join {
  readonly #files: File[] = [];
  readonly #byAuthor = new Sorter();
  readonly #byPaper = new Sorter();
  readonly #names: Names = {
    Journals: new Map(),
    ConferenceSeries: new Map(),
    FieldsOfStudy: new Map(),
    Affiliations: new Map(),
  };

  /** Returns the function that takes the file's rows. */
  open(table: TableName, context: Context): (cells: Cells, line: number, text: string) => void {
    const file = this.#files.push({ table, context, strays: 0 }) - 1;
    const add = (sorter: Sorter, ...cells: unknown[]): void => sorter.add(cells.join('\t'));
    switch (table) {
      case 'Papers':
        // Padded, so that of two rows for one paper the later is published later.
        return ({ id }, line, text) =>
          add(this.#byPaper, id, PAPER, padded(file), padded(line), text);
      case 'Authors':
        return ({ id, name }) => add(this.#byAuthor, id, NAME, name);
      case 'PaperAuthorAffiliations':
        return ({ id, author, position, affiliation, org, name }) =>
          add(this.#byAuthor, author, AUTHORSHIP, id, file, position, affiliation, org, name);
      case 'PaperFieldsOfStudy':
        return ({ id, field, score }) => add(this.#byPaper, id, FIELD, file, field, score);
      case 'PaperReferences':
        return ({ id, reference }) => add(this.#byPaper, id, REFERENCE, file, reference);
      default:
        // A slice would keep its whole chunk of the file alive.
        return ({ id, name }) => name && this.#names[table].set(copyOf(id!), copyOf(name));
    }
  }

  async *finish(): AsyncGenerator<Joined[]> {
    this.#warnOfMissingTables();
    yield* this.#nameAuthors();
    yield* this.#gatherPapers();
    for (const { context, strays } of this.#files.filter((file) => file.strays > 0)) {
      const rows = `${strays} ${strays === 1 ? 'row' : 'rows'}`;
      context.warn(`skipped ${rows} whose paper is in no Papers.txt given with this file`);
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.#byAuthor.close(), this.#byPaper.close()]);
  }

  async *#nameAuthors(): AsyncGenerator<Joined[]> {
    let profile: string[] = [];
    for await (const lines of this.#byAuthor.sorted()) {
      for (const line of lines) {
        const cells = line.split('\t');
        const [author, sort, paper, file, position, affiliation, org, asPrinted] = cells;
        if (sort === NAME) profile = cells;
        else {
          const name = (profile[0] === author && profile[2]) || asPrinted;
          const authorship = [paper, sort, file, author, position, affiliation, org, name];
          this.#byPaper.add(authorship.join('\t'));
        }
      }
      yield [];
    }
  }

  async *#gatherPapers(): AsyncGenerator<Joined[]> {
    const joined: Joined[] = [];
    /** The file of each link since the last paper. */
    const unclaimed: File[] = [];
    let paper = new Paper('');
    const leave = (): void => {
      for (const file of unclaimed.splice(0)) {
        file.strays++;
        joined.push([file.context.source, STRAY]);
      }
    };
    for await (const lines of this.#byPaper.sorted()) {
      for (const line of lines) {
        const [id, sort, index, ...cells] = line.split('\t');
        const file = this.#files[Number(index)]!;
        if (id !== paper.id) {
          leave();
          paper = new Paper(id!);
        }
        if (sort === PAPER) {
          joined.push([
            file.context.source,
            paper.outcome(Number(cells[0]), cells.slice(1), this.#names),
          ]);
          unclaimed.length = 0;
        } else if (paper.link(LISTS[sort as keyof typeof LISTS]!, cells)) unclaimed.push(file);
      }
      yield joined.splice(0);
    }
    leave();
    yield joined;
  }

  #warnOfMissingTables(): void {
    const fileOf = (table: string): File | undefined => this.#files.find((f) => f.table === table);
    for (const [table, lack] of Object.entries(NEEDED)) {
      if (fileOf(table)) continue;
      fileOf('Papers')?.context.warn(
        `no ${table}.txt came with it, so its articles have no ${lack}`,
      );
    }
  }
}

function padded(number: number): string {
  return String(number).padStart(10, '0');
}

function copyOf(text: string): string {
  return Buffer.from(text).toString();
}
