/** dblp's XML: the full dump, a person's export, or records without a root. */
import { BadEvent } from '../../../core/errors.ts';
import type { Kind } from '../../../core/events/kind.ts';
import { articles, authors } from '../../../schemas/bibliography.ts';
import { articleOf, isProfile, profileOf } from '../bibliography/dblp.ts';
import { entitiesOf } from '../xml/entities.ts';
import { recordParser } from '../xml/parse.ts';
import { RECORD_TYPES, XmlRecords } from '../xml/records.ts';
import {
  assertWanted,
  attempt,
  draining,
  rejected,
  skipped,
  Undecided,
  Unrecognised,
} from './format.ts';
import type { Format, Outcome } from './format.ts';

const OPENING = /^\s*(?:```\w*\s*)?</;
const CONTENT = new RegExp(String.raw`<dblp(?:person)?[\s/>]|<(?:${RECORD_TYPES})\s[^<>]*key\s*=`);

export const dblpXml: Format = (sample, context) => {
  if (!OPENING.test(sample)) return undefined;
  const start = sample.search(CONTENT);
  if (start < 0) {
    if (!/^\s*<(?:[?!]|html)/i.test(sample)) return undefined;
    const Refusal = /<\w/.test(sample) ? Unrecognised : Undecided;
    throw new Refusal("it is XML or HTML without dblp's records", 'ingest reads no other XML');
  }
  const both: Kind[] = [articles, authors];
  assertWanted(both, "dblp's articles and authors", context);
  const kinds = context.options.kind ? [context.options.kind] : both;
  const prolog = sample.slice(0, start);
  const parse = recordParser(entitiesOf(prolog, context.source.companion));

  function outcomeOf(text: string, line: number): Outcome {
    if (records.inHomonyms && text.startsWith('<person')) return skipped(authors, line, text);
    try {
      const record = parse(text);
      const kind = isProfile(record) ? authors : articles;
      if (!kinds.includes(kind)) return skipped(kind, line, text);
      return attempt(kind, line, text, kind === authors ? profileOf : articleOf, record);
    } catch (error) {
      if (!(error instanceof BadEvent)) throw error;
      return rejected(likelyKind(text), line, text, error.message);
    }
  }

  const outcomes: Outcome[] = [];
  const records = new XmlRecords((text, line, problem) => {
    outcomes.push(
      problem ? rejected(likelyKind(text), line, text, problem) : outcomeOf(text, line),
    );
  });
  return {
    format: 'dblp XML',
    kinds,
    heading: prolog.includes('<!ENTITY') ? prolog : undefined,
    ...draining(records, outcomes),
  };
};

/** Of a record that could not be parsed. */
function likelyKind(text: string): Kind {
  return /^<(?:person\b|www\b[^>]*homepages\/)/.test(text) ? authors : articles;
}
