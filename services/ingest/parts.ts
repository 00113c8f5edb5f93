/**
 * A source is read in parts: a zip archive's files, a workbook's sheets, or else just itself. Its
 * first bytes tell which, so a pipe or a misnamed file works too.
 */
import { Unrecognised } from './formats/format.ts';
import { gunzippedStart } from './input/decompress.ts';
import { peek } from './input/peek.ts';
import { Unreadable, type Source } from './input/source.ts';
import { refused, type Part, type Unpack, type Unpacking } from './reading.ts';
import { openText } from './text/reading.ts';

interface BinaryFormat {
  /** Its first four bytes, in hexadecimal. */
  magic: RegExp;
  /** Its reader takes it gzipped too. */
  gzip?: boolean;
  /** Its code is loaded only when such a file is met. */
  load(): Promise<{ unpack: Unpack }>;
}

const binaryFormats: readonly BinaryFormat[] = [
  { magic: /4f626a01/, gzip: true, load: () => import('./avro/reading.ts') },
  // A first file's header, or the end of an archive that has none.
  { magic: /504b0304|504b0506/, load: () => import('./zip/unpack.ts') },
];

/** Microsoft's compound file. A protected .xlsx is wrapped in one too. */
const OLD_OFFICE = /d0cf11e0/;

/** A source that cannot be unpacked gives a part that fails in `detect`. */
export async function* partsOf(given: Source, unpacking: Unpacking): AsyncGenerator<Part> {
  const { head, source } = await peek(given, 4, unpacking.signal);
  const inner = gunzippedStart(head);
  const magic = (inner ?? head).toString('hex', 0, 4);
  const format = binaryFormats.find((format) => format.magic.test(magic));
  try {
    if (OLD_OFFICE.test(magic)) {
      throw new Unrecognised(
        'it is an .xls or other old Office file, or has a password',
        'save it as .xlsx or CSV, with no password',
      );
    }
    if (!format) return yield { source, whole: !unpacking.within, open: openText };
    if (inner && !format.gzip) throw new Unreadable('it is a gzipped archive; gunzip it first');
    yield* (await format.load()).unpack(source, unpacking);
  } catch (error) {
    if (unpacking.signal.aborted) return;
    if (!(error instanceof Unreadable || error instanceof Unrecognised)) throw error;
    yield refused(source, error);
  }
}
