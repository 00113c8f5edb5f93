/**
 * The named entities of a document. A document is not trusted: the only file that it can have opened
 * is a regular one in its own folder, and an entity that names a file or URL stays undefined.
 */
import { BadEvent } from '../../../core/errors.ts';
import type { Source } from '../input/source.ts';

const MAX_ENTITY_LENGTH = 1000;
const MAX_ENTITY_DEPTH = 8;

/** HTML's names for U+00A0 to U+00FF, in order. */
const LATIN_1 =
  `nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg
  plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave
  Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH
  Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig
  agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml
  eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml`
    .split(/\s+/)
    .map((name, i) => [name, String.fromCharCode(0xa0 + i)] as const);
const PREDEFINED = Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" });

const DOCTYPE = /<!DOCTYPE\s+\w+\s+(?:SYSTEM|PUBLIC\s+["'][^"']*["'])\s+["']([^"']*)["']/;
const PLAIN_NAME = /^\w[\w. -]*$/;
/** Comments are matched so that nothing inside them is. */
const DECLARATION = /<!--[^]*?(?:-->|$)|<!ENTITY\s+([\w.-]+)\s+(?:"([^"]*)"|'([^']*)')/g;
const REFERENCE = /&(?:#(\d{1,7})|#x([\da-fA-F]{1,6})|([\w.-]+));/g;

/** An entity's text. Throws `BadEvent` if it is undefined or expands too far. */
export type Entities = (name: string) => string;

/** `prolog` is the text before the first record. A pipe or URL has no `companion`. */
export function entitiesOf(prolog: string, companion: Source['companion']): Entities {
  const named = DOCTYPE.exec(prolog)?.[1] ?? '';
  const names = PLAIN_NAME.test(named) ? [named, 'dblp.dtd'] : ['dblp.dtd'];
  const dtd = companion && names.map(companion).find(Boolean);
  const declared = new Map<string, string>();
  for (const text of [prolog, dtd ?? '']) {
    for (const [, name, double, single] of text.matchAll(DECLARATION)) {
      if (name !== undefined && !declared.has(name)) declared.set(name, double ?? single!);
    }
  }
  const known = new Map<string, string | BadEvent>([
    ...LATIN_1.filter(([name]) => !declared.has(name)),
    ...PREDEFINED,
  ]);

  function expand(name: string, depth: number): string {
    const result = known.get(name);
    if (typeof result === 'string') return result;
    if (result) throw result;
    const value = declared.get(name);
    if (value === undefined) throw undefinedEntity(name);
    const tooFar = new BadEvent(
      `the entity &${name}; expands past ${MAX_ENTITY_LENGTH} characters or ${MAX_ENTITY_DEPTH} levels`,
    );
    if (depth === MAX_ENTITY_DEPTH || value.length > 10 * MAX_ENTITY_LENGTH) throw tooFar;
    // Until it has expanded, meeting it again is a loop. If it fails, it is not tried again.
    known.set(name, tooFar);
    const text = value.replace(REFERENCE, (_, decimal?: string, hex?: string, inner?: string) =>
      inner ? expand(inner, depth + 1) : characterAt(Number(decimal ?? `0x${hex}`)),
    );
    if (text.length > MAX_ENTITY_LENGTH) throw tooFar;
    known.set(name, text);
    return text;
  }
  return (name) => expand(name, 0);
}

function characterAt(code: number): string {
  return String.fromCodePoint(code <= 0x10ffff ? code : 0xfffd);
}

function undefinedEntity(name: string): BadEvent {
  return new BadEvent(
    /^[\w.-]{1,40}$/.test(name)
      ? `the entity &${name}; is not defined; put a DTD that gives its text beside the file`
      : 'the record has an & that begins no entity; write it as &amp;',
  );
}
