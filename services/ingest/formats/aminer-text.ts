/** AMiner's citation data before v10: a line for each field, which a tag such as `#*` begins. */
import { BadEvent } from '../../../core/errors.ts';
import { articles } from '../../../schemas/bibliography.ts';
import { assertWanted, attempt, rejected, type Format, type Outcome } from './format.ts';
import { BROKEN_OFF, MAX_RECORD_LENGTH, TOO_LONG } from './limits.ts';
import { Lines } from './lines.ts';

/** The long tags are those of v5 and v6. */
const TAG = /^\s*#(index|year|conf|citation(?=-?\d)|arnetid|[*@tco%!])/;
const [REFERENCE, ID] = ['%', 'index'];
/** The fields whose text may run over several lines. */
const PROSE = new Set(['*', '!']);

interface Entry {
  line: number;
  text: string;
  fields: Map<string, string>;
  references: string[];
  lastTag?: string;
  problem?: string | undefined;
}

export const aminerText: Format = (sample, context) => {
  const start = sample.slice(0, 16 * 1024);
  if (!/^[ \t]*#\*/m.test(start) || !/^[ \t]*#(?:index|@)/m.test(start)) return undefined;
  assertWanted([articles], "AMiner's articles", context);

  const outcomes: Outcome[] = [];
  let entry: Entry | undefined;
  /** The tags that every record so far has had. A last record without one of them is not whole. */
  let usual: string[] | undefined;
  let cutShort = false;

  function finish(): void {
    if (!entry) return;
    const { line, text, fields, problem } = entry;
    if (problem) outcomes.push(rejected(articles, line, text.trimEnd(), problem));
    else outcomes.push(attempt(articles, line, text.trimEnd(), articleOf, entry));
    if (fields.has(ID)) usual = (usual ?? [...fields.keys()]).filter((tag) => fields.has(tag));
    entry = undefined;
  }

  const lines = new Lines((text, line, problem) => {
    if (text.trim() === '') {
      if (entry?.fields.has(ID)) finish();
      return;
    }
    const [prefix = '', tag] = TAG.exec(text) ?? [];
    if (tag && entry && (entry.fields.has(tag) || entry.lastTag === undefined)) finish();
    entry ??= { line, text: '', fields: new Map(), references: [] };
    entry.problem ??= entry.text.length + text.length > MAX_RECORD_LENGTH ? TOO_LONG : problem;
    if (entry.problem !== TOO_LONG) entry.text += `${text}\n`;
    add(entry, tag, entry.problem ? '' : text.slice(prefix.length));
  });

  return {
    format: 'AMiner text',
    kinds: [articles],
    read(text) {
      lines.push(text);
      return outcomes.splice(0);
    },
    end(cut) {
      lines.end(false);
      const last = entry;
      if (last && (last.lastTag !== undefined || last.text.trim().startsWith('#'))) {
        cutShort = cut || (usual ?? [ID]).some((tag) => !last.fields.has(tag));
        if (cutShort) last.problem = BROKEN_OFF;
      }
      finish();
      return outcomes.splice(0);
    },
    isCutShort: () => cutShort,
  };
};

function add(entry: Entry, tag: string | undefined, value: string): void {
  const { fields, lastTag = '' } = entry;
  if (tag !== undefined) {
    entry.lastTag = tag;
    if (tag !== REFERENCE) fields.set(tag, value);
    else if (value !== '') entry.references.push(value);
  } else if (!PROSE.has(lastTag)) entry.problem ??= 'a line of the record has no tag, such as #*';
  else if (value !== '') fields.set(lastTag, `${fields.get(lastTag)} ${value}`);
}

function articleOf({ fields, references }: Entry): object {
  if (!fields.has(ID)) throw new BadEvent('the record has no #index line');
  const names = fields.get('@') ?? '';
  // The edition with affiliations divides both lists by semicolons.
  const orgs = fields.get('o')?.split(';');
  const authors = names.split(orgs ? ';' : ',').map((name, i) => {
    const org = orgs?.[i]?.trim();
    return name.trim() === '' ? null : { name, org: org === '-' ? null : org };
  });
  return articles.read({
    id: fields.get(ID),
    title: fields.get('*'),
    year: known(fields.get('t') ?? fields.get('year')),
    authors,
    venue: fields.get('c') ?? fields.get('conf'),
    abstract: fields.get('!'),
    references,
    reportedCitations: known(fields.get('citation')),
  });
}

function known(number: string | undefined): string | undefined {
  return number?.trim() === '-1' ? undefined : number;
}
