/**
 * Valid input, damaged a little, reaches further into a parser than noise does. Runs are seeded, so
 * a failure repeats. TAILRACE_FUZZ multiplies their number, and TAILRACE_FUZZ_SEED gives others.
 */
import fc from 'fast-check';

export function seeded(runs: number) {
  const { TAILRACE_FUZZ = 1, TAILRACE_FUZZ_SEED = 1 } = process.env;
  return { seed: Number(TAILRACE_FUZZ_SEED), numRuns: Math.ceil(runs * Number(TAILRACE_FUZZ)) };
}

/** Lengths and counts at their extremes, as varints and in both byte orders. */
const EXTREMES = ['00', '01', '7f', '80', 'ff', 'ffffffff', '7fffffff', 'ffffff7f', 'feffffff0f'];

/** fast-check favours small numbers, which would leave the end of a long input alone. */
const place = fc.noBias(fc.nat(2 ** 20));

/** Cuts out, puts in, overwrites, repeats and breaks off. */
function edited(valid: fc.Arbitrary<string>, token: fc.Arbitrary<string>) {
  const how = fc.constantFrom('cut', 'put', 'put', 'overwrite', 'overwrite', 'repeat', 'end');
  const edit = fc.record({ how, place, token, length: fc.integer({ min: 1, max: 40 }) });
  return fc.tuple(valid, fc.array(edit, { minLength: 1, maxLength: 4 })).map(([start, edits]) =>
    edits.reduce((text, { how, place, token, length }) => {
      const at = place % (text.length + 1);
      const [before, after] = [text.slice(0, at), text.slice(at)];
      if (how === 'cut') return before + after.slice(length);
      if (how === 'repeat') return before + after.slice(0, length) + after;
      if (how === 'end') return before;
      return before + token + after.slice(how === 'put' ? 0 : token.length);
    }, start),
  );
}

/** `tokens` are what means something in the text's format. */
export function damagedText(valid: fc.Arbitrary<string>, tokens: readonly string[]) {
  const any = fc.constantFrom(...' \n\t\0-.0é😀'.split(''), '__proto__', '9'.repeat(20), '1e999');
  return edited(valid, fc.oneof(fc.constantFrom(...tokens), any));
}

export function damagedBytes(valid: fc.Arbitrary<Uint8Array>) {
  const asText = (bytes: Uint8Array) => Buffer.from(bytes).toString('latin1');
  const token = fc.oneof(
    fc.constantFrom(...EXTREMES).map((hex) => Buffer.from(hex, 'hex')),
    fc.uint8Array({ minLength: 1, maxLength: 2 }),
  );
  return edited(valid.map(asText), token.map(asText)).map((text) => Buffer.from(text, 'latin1'));
}

/** A way to divide any input into chunks, whose lengths repeat. */
export const chunkLengths = fc.array(fc.integer({ min: 1, max: 60 }), {
  minLength: 1,
  maxLength: 5,
});

export function divided<Whole extends string | Buffer>(whole: Whole, lengths: number[]): Whole[] {
  const chunks: Whole[] = [];
  for (let at = 0; at < whole.length;) {
    const end = at + lengths[chunks.length % lengths.length];
    chunks.push(
      (typeof whole === 'string' ? whole.slice(at, end) : whole.subarray(at, end)) as Whole,
    );
    at = end;
  }
  return chunks;
}

/** The result, or undefined for a refusal with one of these errors. Any other fails the test. */
export function unlessRefused<T>(work: () => T, ...ours: (new (...args: never[]) => Error)[]) {
  try {
    return work();
  } catch (error) {
    if (!ours.some((Class) => error instanceof Class)) throw error;
    return undefined;
  }
}
