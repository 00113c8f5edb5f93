type Numbers = Uint8Array | Int16Array | Uint32Array | Int32Array | Float64Array;

/** The array itself if it is this long, or else a copy with at least twice the room. */
export function grown<T extends Numbers>(array: T, length: number): T {
  if (length <= array.length) return array;
  const Type = array.constructor as new (length: number) => T;
  const larger = new Type(Math.max(length, array.length * 2));
  larger.set(array);
  return larger;
}
