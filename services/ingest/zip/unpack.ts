/** A zip file is a folder of files, unless it is a document that is stored as one. */
import { Unrecognised } from '../formats/format.ts';
import type { Source } from '../input/source.ts';
import type { Part, Unpacking } from '../reading.ts';
import { membersOf } from './members.ts';
import { Zip } from './zip.ts';

const SAVE_AGAIN = 'save it as .xlsx or CSV';

export async function* unpack(archive: Source, unpacking: Unpacking): AsyncGenerator<Part> {
  const zip = await Zip.open(archive, unpacking.signal, unpacking.within);
  try {
    const sheets = await sheetsIn(zip, archive);
    const contents = sheets?.map(({ source }) => source) ?? (await membersOf(zip, archive));
    unpacking.onUnpacked(archive, contents);
    if (sheets) return yield* sheets;
    for (const member of contents) yield* unpacking.partsOf(member, { ...unpacking, within: zip });
  } finally {
    await zip.close();
  }
}

/** Undefined for an archive that is no document. */
async function sheetsIn(zip: Zip, archive: Source): Promise<Part[] | undefined> {
  if (zip.file('mimetype') && zip.file('content.xml')) {
    throw new Unrecognised('it is an .ods or other OpenDocument file', SAVE_AGAIN);
  }
  if (!zip.file('[Content_Types].xml') || !zip.file('_rels/.rels')) return undefined;
  const sheets = await (await import('../xlsx/workbook.ts')).sheetsOf(zip, archive);
  if (sheets) return sheets;
  throw new Unrecognised('it is an Office file, but no .xlsx workbook', SAVE_AGAIN);
}
