/**
 * A source is read in parts: a zip archive's files, a workbook's sheets, or else just itself. Its
 * first bytes tell which, so a pipe or a misnamed file works too. The code for archives,
 * workbooks and Avro files is loaded when one is met.
 */
import { Unrecognised } from './formats/format.ts';
import { peek } from './input/peek.ts';
import { Unreadable, type Source } from './input/source.ts';
import { openSource, refused, type Part } from './reading.ts';
import type { Zip } from './zip/zip.ts';

export interface Unpacking {
  signal: AbortSignal;
  /** These are read in place of that. */
  onUnpacked(archive: Source, contents: readonly Source[]): void;
}

/** A first file's header, or the end of an archive that has none. */
const ZIP = ['504b0304', '504b0506'];
/** Microsoft's compound file. A protected .xlsx is wrapped in one too. */
const OLD_OFFICE = 'd0cf11e0';
const AVRO = '4f626a01';
const SAVE_AGAIN = 'save it as .xlsx or CSV';

/** Each part must be read before the next is asked for. One that cannot be fails in `detect`. */
export async function* partsOf(
  given: Source,
  unpacking: Unpacking,
  within?: Zip,
): AsyncGenerator<Part> {
  const { head, source } = await peek(given, 4, unpacking.signal);
  const magic = head.toString('hex', 0, 4);
  let zip: Zip | undefined;
  try {
    if (magic === OLD_OFFICE) {
      throw new Unrecognised(
        'it is an .xls or other old Office file, or has a password',
        `${SAVE_AGAIN}, with no password`,
      );
    }
    if (magic === AVRO) {
      return yield { source, open: (await import('./avro/reading.ts')).openContainer };
    }
    if (!ZIP.includes(magic)) return yield { source, whole: !within, open: openSource };
    zip = await (await import('./zip/zip.ts')).Zip.open(source, unpacking.signal, within);
    yield* partsIn(zip, source, unpacking);
  } catch (error) {
    if (unpacking.signal.aborted) return;
    if (!(error instanceof Unreadable || error instanceof Unrecognised)) throw error;
    yield refused(source, error);
  } finally {
    await zip?.close();
  }
}

async function* partsIn(zip: Zip, archive: Source, unpacking: Unpacking): AsyncGenerator<Part> {
  if (zip.file('mimetype') && zip.file('content.xml')) {
    throw new Unrecognised('it is an .ods or other OpenDocument file', SAVE_AGAIN);
  }
  if (zip.file('[Content_Types].xml') && zip.file('_rels/.rels')) {
    const sheets = await (await import('./xlsx/workbook.ts')).sheetsOf(zip, archive);
    if (!sheets) throw new Unrecognised('it is an Office file, but no .xlsx workbook', SAVE_AGAIN);
    unpacking.onUnpacked(
      archive,
      sheets.map(({ source }) => source),
    );
    return yield* sheets;
  }
  const members = await (await import('./zip/members.ts')).membersOf(zip, archive);
  unpacking.onUnpacked(archive, members);
  for (const member of members) yield* partsOf(member, unpacking, zip);
}
