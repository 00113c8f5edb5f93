/**
 * Addresses joining and leaving buckets, in the order of the table's pages. A batch has hundreds of
 * thousands, and a map with a list for each bucket took a third of the time of indexing.
 */
export class EditList {
  /** Pairs: an edit, then its bucket with the bits reversed, since low bits choose the page. */
  private readonly pairs: number[] = [];

  /** An edit is an address that joins, or the complement of one that leaves. */
  push(bucket: number, edit: number): void {
    this.pairs.push(edit, reverseBits(bucket));
  }

  /** The distinct buckets, and a way to get the edits of the nth. */
  grouped(): { buckets: number[]; editsOf(this: void, n: number): number[] } {
    const pairs = new Int32Array(this.pairs);
    // On a little-endian machine, the second of each pair is the high half.
    new BigUint64Array(pairs.buffer).sort();
    const [buckets, starts, edits]: [number[], number[], number[]] = [[], [], []];
    for (let at = 0; at < pairs.length; at += 2) {
      edits.push(pairs[at]!);
      if (at > 0 && pairs[at + 1] === pairs[at - 1]) continue;
      buckets.push(reverseBits(pairs[at + 1]!));
      starts.push(at / 2);
    }
    return { buckets, editsOf: (n) => edits.slice(starts[n], starts[n + 1]) };
  }
}

function reverseBits(bits: number): number {
  bits = ((bits >>> 1) & 0x55555555) | ((bits & 0x55555555) << 1);
  bits = ((bits >>> 2) & 0x33333333) | ((bits & 0x33333333) << 2);
  bits = ((bits >>> 4) & 0x0f0f0f0f) | ((bits & 0x0f0f0f0f) << 4);
  bits = ((bits >>> 8) & 0x00ff00ff) | ((bits & 0x00ff00ff) << 8);
  return (bits >>> 16) | (bits << 16);
}
