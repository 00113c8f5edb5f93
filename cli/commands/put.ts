import type { Command } from 'commander';
import { messageOf, UsageError } from '../../core/errors.ts';
import { kinds } from '../../schemas/kinds.ts';
import { examples } from '../options.ts';
import { writeCommand, writeOne } from '../write.ts';

export default writeCommand('put')
  .description('publish one event, which adds or replaces a row')
  .argument('<kind>', kinds.map(({ name }) => name).join(', '))
  .argument('<json>', "the event's fields")
  .addHelpText(
    'after',
    examples(
      `put titles '{"id": "1", "name": "Night Ferry", "keywords": ["drama"]}'`,
      `put title-tags '{"title": "1", "tag": "slow burn"}'`,
      `put ratings '{"user": "42", "title": "1", "rating": 4, "timestamp": 1700000000000}'`,
    ),
  )
  .action((name: string, json: string, _: unknown, command: Command) =>
    writeOne(command, name, (kind) => kind.parse(parseJson(json))),
  );

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch (error) {
    throw new UsageError(`the event is not JSON: ${messageOf(error)}; put it in single quotes`);
  }
}
