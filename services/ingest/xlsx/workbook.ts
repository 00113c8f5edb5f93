/**
 * An .xlsx workbook is a zip archive of XML parts, which name each other in lists of relationships.
 * Its sheets are read as the files of a folder are.
 *
 * It is read with saxes, through the same checked and bounded `Zip` as any archive. A spreadsheet
 * library would unzip for itself, past those checksums and limits.
 */
import { posix } from 'node:path';
import { Empty, fileNameOf } from '../formats/format.ts';
import type { Source } from '../input/source.ts';
import { refused, type Part } from '../reading.ts';
import type { Zip, ZipMember } from '../zip/zip.ts';
import type { Conventions } from './cells.ts';
import { damaged, scanWhole, type Attributes } from './scan.ts';
import { openSheet } from './sheet.ts';
import { SharedStrings } from './strings.ts';
import { looksIn } from './styles.ts';

/** The parts that list other parts are held whole. */
const MAX_LIST_BYTES = 8 * 1024 * 1024;

interface Relationship {
  id: string | undefined;
  /** The last word of its URI, which is the same in the strict and the usual format. */
  type: string;
  target: string;
}

/** Undefined for another sort of Office document. Throws `Unreadable`. */
export async function sheetsOf(zip: Zip, workbook: Source): Promise<Part[] | undefined> {
  const main = (await relationshipsOf(zip, '')).find(({ type }) => type === 'officeDocument');
  if (!main || !/workbook[^/]*\.xml$/i.test(main.target)) return undefined;
  const elements = await elementsIn(partAt(zip, main.target));
  const related = await relationshipsOf(zip, main.target);
  const book = await conventionsOf(zip, related, elements);

  const byId = new Map(related.map((relationship) => [relationship.id, relationship]));
  const sheets = (elements.get('sheet') ?? []).flatMap((attributes) => {
    const { name = '', state = 'visible' } = attributes;
    const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
    const relationship = byId.get(id);
    if (!relationship) throw damaged(`the sheet ${name} is missing`);
    if (relationship.type !== 'worksheet') return [];
    return { name, hidden: state !== 'visible', part: partAt(zip, relationship.target) };
  });
  if (sheets.length === 0) throw new Empty('the workbook has no sheet of cells', 'leave it out');
  if (new Set(sheets.map(({ part }) => part)).size < sheets.length) {
    throw damaged('two sheets are one');
  }

  const alone = sheets.filter(({ hidden }) => !hidden).length === 1;
  return sheets.map(({ name, hidden, part }) => {
    const source: Source = {
      name: `${workbook.name}/${name}`,
      // A name such as Sheet1 says less than the file's.
      label: alone || /\d$/.test(name) ? `${fileNameOf(workbook)} ${name}` : name,
      size: part.size,
      modified: workbook.modified,
      inFolder: workbook.inFolder || !alone,
      open: part.bytes,
    };
    if (hidden) return refused(source, new Empty('the sheet is hidden', 'unhide it'));
    return { source, open: (sheet, surroundings) => openSheet(book, sheet, surroundings) };
  });
}

async function conventionsOf(
  zip: Zip,
  related: readonly Relationship[],
  elements: Map<string, Attributes[]>,
): Promise<Conventions> {
  const [strings, styles] = ['sharedStrings', 'styles'].map((wanted) => {
    const target = related.find(({ type }) => type === wanted)?.target;
    return target === undefined ? undefined : partAt(zip, target);
  });
  const says = (element: string, attribute: string): boolean =>
    /^(?:1|true)$/.test(elements.get(element)?.[0]?.[attribute] ?? '');
  return {
    strings: strings ? await SharedStrings.in(strings.bytes()) : new SharedStrings(),
    looks: styles ? await looksIn(styles.bytes()) : [],
    from1904: says('workbookPr', 'date1904'),
    uncalculated: says('calcPr', 'fullCalcOnLoad'),
  };
}

/** The empty path is the document as a whole. */
async function relationshipsOf(zip: Zip, path: string): Promise<Relationship[]> {
  const { dir, base } = posix.parse(path);
  const list = await elementsIn(partAt(zip, posix.join(dir, '_rels', `${base}.rels`)));
  return (list.get('Relationship') ?? []).map(({ Id, Type = '', Target = '' }) => ({
    id: Id,
    type: posix.basename(Type),
    target: posix.resolve('/', dir, Target).slice(1),
  }));
}

/** The attributes of each element, by its name. */
async function elementsIn({ name, size, bytes }: ZipMember): Promise<Map<string, Attributes[]>> {
  if (size > MAX_LIST_BYTES) throw damaged(`${name} is larger than ${MAX_LIST_BYTES >> 20} MiB`);
  const elements = new Map<string, Attributes[]>();
  await scanWhole(bytes(), {
    open(element, attributes) {
      if (!elements.get(element)?.push(attributes)) elements.set(element, [attributes]);
    },
  });
  return elements;
}

function partAt(zip: Zip, path: string): ZipMember {
  const part = zip.file(path);
  if (!part) throw damaged(`${path} is missing`);
  return part;
}
