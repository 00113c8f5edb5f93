/** The stream unchanged, but that its first chunk holds at least `length` bytes if the stream does. */
export async function* withHead(
  chunks: AsyncIterable<Buffer>,
  length: number,
): AsyncGenerator<Buffer> {
  let head: Buffer | undefined = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (head === undefined) yield chunk;
    else {
      head = Buffer.concat([head, chunk]);
      if (head.length < length) continue;
      yield head;
      head = undefined;
    }
  }
  if (head?.length) yield head;
}
