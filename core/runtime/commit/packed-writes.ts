/**
 * Writes as bytes, for a step that waits in the store: the length of a JSON text, that text with
 * each binary value replaced by its length, and then the binary values in order.
 */
import type { Write } from '../../store/store.ts';

export function pack(writes: readonly Write[]): Buffer {
  const blobs: Buffer[] = [];
  const setAside = (value: string | Buffer): string | number => {
    if (typeof value === 'string') return value;
    blobs.push(value);
    return value.length;
  };
  const plain = writes.map((write) =>
    write.op === 'setFields' && write.values.some((value) => typeof value !== 'string')
      ? { ...write, values: write.values.map(setAside) }
      : write,
  );
  const json = Buffer.from(JSON.stringify(plain));
  const length = Buffer.alloc(4);
  length.writeUInt32BE(json.length);
  return Buffer.concat([length, json, ...blobs]);
}

export function unpack(bytes: Buffer): Write[] {
  let at = 4 + bytes.readUInt32BE(0);
  const writes = JSON.parse(bytes.toString('utf8', 4, at)) as Write[];
  for (const write of writes) {
    if (write.op !== 'setFields') continue;
    write.values = write.values.map((value: string | Buffer | number) =>
      typeof value === 'number' ? bytes.subarray(at, (at += value)) : value,
    );
  }
  return writes;
}
