/** What an Avro file's records are, by the name of their schema or else by its fields. */
import type avro from 'avsc';
import { typeIn } from '../../../core/events/avro/schema.ts';
import type { Kind } from '../../../core/events/kind.ts';
import { kinds as shipped } from '../../../schemas/kinds.ts';
import { fileNameOf, Unrecognised, type Context } from '../formats/format.ts';

export function kindOf(writer: avro.Type, { options, source }: Context): Kind {
  const { kinds = shipped } = options;
  const fields = ((writer as Partial<avro.types.RecordType>).fields ?? []).map(({ name }) => name);
  const shared = (kind: Kind): number => fields.filter((name) => kind.fields.includes(name)).length;
  const possible = kinds.filter((kind) => kind.identity.every((name) => fields.includes(name)));
  // Any record may have an `id` or a `name`, so one field in common shows nothing.
  const most = Math.max(2, Math.floor(fields.length / 2) + 1, ...possible.map(shared));
  const likely = possible.filter((kind) => shared(kind) === most);
  const found =
    kinds.find((kind) => typeIn(kind.schema).name === writer.name) ??
    (likely.length === 1 ? likely[0] : undefined) ??
    likely.find(({ name }) => fileNameOf(source).includes(name));

  const { kind: wanted } = options;
  if (wanted && (!source.inFolder || wanted === found || likely.includes(wanted))) return wanted;
  if (found && !wanted) return found;
  if (found)
    throw new Unrecognised(`it holds ${found.name}, not ${wanted!.name}`, 'leave out --as');
  const choices = [likely, possible, kinds].find(({ length }) => length > 0)!;
  throw new Unrecognised(
    `cannot tell what kind of event has the fields ${fields.join(', ').slice(0, 120)}`,
    `name it with --as ${choices.map(({ name }) => name).join('|')}`,
  );
}
