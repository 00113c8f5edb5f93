/** AMiner's citation data before v10: a line for each field, which a tag such as `#*` begins. */
import { BadEvent } from '../../../core/errors.ts';
import { articles } from '../../../schemas/bibliography.ts';
import { assertWanted, attempt, rejected, type Format, type Outcome } from './format.ts';
import {
  BROKEN_OFF,
  MAX_PARTS,
  MAX_RECORD_LENGTH,
  MAX_REJECT_LENGTH,
  TOO_LONG,
  TOO_MANY_PARTS,
} from '../text/limits.ts';
import { Lines, NO_LINE_END } from '../text/lines.ts';

/** The long tags are those of v5 and v6. */
const TAG = /^\s*#(index|year|conf|citation(?=-?\d)|arnetid|[*@tco%!])/;
const [TITLE, ABSTRACT, REFERENCE, ID] = ['*', '!', '%', 'index'];
/** The fields whose text may run over several lines. */
const PROSE = new Set([TITLE, ABSTRACT]);
/** Most fields are optional, and a few records may all have one by chance. */
const RECORDS_FOR_A_HABIT = 20;

interface Entry {
  line: number;
  text: string;
  lines: number;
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
  /** The tags that every record so far has had. A last record without one may not be whole. */
  let usual: string[] | undefined;
  let records = 0;
  let cutShort = false;

  function finish(): void {
    if (!entry) return;
    const { line, text, fields, problem } = entry;
    if (problem) outcomes.push(rejected(articles, line, text.trimEnd(), problem));
    else outcomes.push(attempt(articles, line, text.trimEnd(), articleOf, entry));
    if (fields.has(ID)) usual = (usual ?? [...fields.keys()]).filter((tag) => fields.has(tag));
    entry = undefined;
    records++;
  }

  const lines = new Lines((text, line, problem) => {
    if (text.trim() === '') {
      if (entry?.fields.has(ID) || entry?.lastTag !== TITLE) finish();
      return;
    }
    const [prefix = '', tag] = TAG.exec(text) ?? [];
    if (tag && entry && beginsAnother(entry, tag)) finish();
    entry ??= { line, text: '', lines: 0, fields: new Map(), references: [] };
    entry.problem ??= entry.text.length + text.length > MAX_RECORD_LENGTH ? TOO_LONG : problem;
    if (++entry.lines > MAX_PARTS) entry.problem ??= TOO_MANY_PARTS;
    if (!entry.problem || entry.text.length < MAX_REJECT_LENGTH) entry.text += `${text}\n`;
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
      const isOpen = lines.unfinished !== '';
      lines.end(false);
      const last = entry;
      if (last && (last.lastTag !== undefined || last.text.trim().startsWith('#'))) {
        const expected = usual && (isOpen || records >= RECORDS_FOR_A_HABIT) ? usual : [ID];
        cutShort = cut || expected.some((tag) => !last.fields.has(tag));
        if (cutShort) last.problem = BROKEN_OFF;
        else if (isOpen) context.warn(NO_LINE_END);
      }
      finish();
      return outcomes.splice(0);
    },
    isCutShort: () => cutShort,
  };
};

/** An excerpt may start in a record's references or abstract, which are not the next one's. */
function beginsAnother({ fields, lastTag }: Entry, tag: string): boolean {
  if (lastTag === undefined || fields.has(tag)) return true;
  const isTail = (lastTag === REFERENCE || lastTag === ABSTRACT) && !fields.has(TITLE);
  return isTail && (tag === TITLE || tag === ID);
}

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
    title: fields.get(TITLE),
    year: known(fields.get('t') ?? fields.get('year')),
    authors,
    venue: fields.get('c') ?? fields.get('conf'),
    abstract: fields.get(ABSTRACT),
    references,
    reportedCitations: known(fields.get('citation')),
  });
}

function known(number: string | undefined): string | undefined {
  return number?.trim() === '-1' ? undefined : number;
}
