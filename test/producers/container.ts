import avro from 'avsc';
import { encoded } from './schemas.ts';

const MARKER = Buffer.from('0123456789abcdef');
const metadata = avro.Type.forSchema({ type: 'map', values: 'string' });
const block = avro.Type.forSchema({
  type: 'record',
  name: 'Block',
  fields: [
    { name: 'count', type: 'long' },
    { name: 'bytes', type: 'bytes' },
  ],
});

/** An Avro container file with exactly these blocks, for tests that then damage it. */
export function container(
  schema: object,
  blocks: object[][],
  { codec, compress } = { codec: 'null', compress: (bytes: Buffer) => bytes },
): Buffer {
  const header = metadata.toBuffer({ 'avro.schema': JSON.stringify(schema), 'avro.codec': codec });
  const body = blocks.flatMap((values) => {
    const bytes = compress(Buffer.concat(values.map((value) => encoded(schema, value))));
    return [block.toBuffer({ count: values.length, bytes }), MARKER];
  });
  return Buffer.concat([Buffer.from('Obj\x01'), header, MARKER, ...body]);
}
