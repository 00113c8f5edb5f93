/**
 * MinHash in bands. Under a random hash function, two sets have the same least keyword with a
 * probability equal to their Jaccard similarity J. A band is `rows` such functions and names a
 * bucket, so two sets share at least one bucket with probability 1 - (1 - J^rows)^bands.
 */
import { hash } from 'node:crypto';

export interface Banding {
  bands: number;
  rows: number;
  seed: number;
}

const GOLDEN = 0x9e3779b9;

export class Signature {
  /** Sixteen hex digits. */
  readonly id: string;
  /** First the bucket of the sets with this very signature, then one for each band. */
  readonly buckets: number[];

  private constructor(private readonly bands: Buffer) {
    this.id = hash('sha256', bands).slice(0, 16);
    this.buckets = [Number.parseInt(this.id.slice(0, 8), 16) | 0];
    for (let at = 0; at < bands.length; at += 4) this.buckets.push(bands.readInt32LE(at));
  }

  /** Order and repeats make no difference. There must be at least one keyword. */
  static of(keywords: readonly string[], { bands, rows, seed }: Banding): Signature {
    const hashes = keywords.map((keyword) => hashText(keyword, seed));
    const bytes = Buffer.allocUnsafe(4 * bands);
    for (let band = 0, salt = seed | 0; band < bands; band++) {
      let bucket = band;
      for (let row = 0; row < rows; row++) {
        salt = (salt + GOLDEN) | 0;
        // The hashes are well mixed, so an odd multiplier is enough to put them in a new order.
        const multiplier = mix(salt) | 1;
        let least = 0x7fffffff;
        for (let i = 0; i < hashes.length; i++) {
          const value = Math.imul(hashes[i]!, multiplier);
          if (value < least) least = value;
        }
        bucket = mix(Math.imul(bucket, GOLDEN) ^ least);
      }
      bytes.writeInt32LE(bucket, 4 * band);
    }
    return new Signature(bytes);
  }

  static unpack(packed: string): Signature {
    return new Signature(Buffer.from(packed, 'base64'));
  }

  pack(): string {
    return this.bands.toString('base64');
  }
}

function hashText(text: string, seed: number): number {
  let bits = mix(seed ^ text.length);
  for (let i = 0; i < text.length; i++) bits = mix(bits ^ text.charCodeAt(i));
  return bits;
}

/** MurmurHash3's finaliser: a permutation of 32 bits in which each bit stirs all the others. */
function mix(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}
