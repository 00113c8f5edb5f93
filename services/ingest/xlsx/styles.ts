/** A workbook stores a date, or an id such as 007, as a plain number. Only its style says which. */
import { scanWhole } from './scan.ts';

/** What a number stands for. For a format such as `00000`, how many digits it is padded to. */
export type Look = 'date' | 'time' | 'number' | number;

/** Excel itself allows about 65,000. */
const MAX_STYLES = 2 ** 20;

/** The formats that a workbook uses without declaring them. From 27 on they are East Asian or Thai. */
const BUILT_IN: readonly [first: number, last: number, Look][] = [
  [14, 17, 'date'],
  [18, 21, 'time'],
  [22, 22, 'date'],
  [27, 36, 'date'],
  [45, 47, 'time'],
  [50, 58, 'date'],
  [71, 81, 'date'],
];

/** By the number of each style. */
export async function looksIn(part: AsyncIterable<Buffer>): Promise<Look[]> {
  const declared = new Map<number, Look>();
  const formats: number[] = [];
  await scanWhole(part, {
    open(_, { numFmtId = '0', formatCode = '' }, parent) {
      if (declared.size + formats.length > MAX_STYLES) return;
      if (parent === 'numFmts') declared.set(Number(numFmtId), lookOf(formatCode));
      else if (parent === 'cellXfs') formats.push(Number(numFmtId));
    },
  });
  const builtIn = (id: number): Look | undefined =>
    BUILT_IN.find(([first, last]) => id >= first && id <= last)?.[2];
  return formats.map((id) => declared.get(id) ?? builtIn(id) ?? 'number');
}

function lookOf(declared: string): Look {
  const code = declared.slice(0, 255);
  if (/^0{2,}$/.test(code)) return code.length;
  // Quoted words, escaped letters, colours and locales are no part of a date.
  const letters = code.replace(/General|Standard|"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]/gi, '');
  if (/[dy]|mmm/i.test(letters)) return 'date';
  return /[hs]/i.test(letters) ? 'time' : 'number';
}
