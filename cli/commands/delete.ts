import type { Command } from 'commander';
import { UsageError } from '../../core/errors.ts';
import type { Kind } from '../../core/events/kind.ts';
import { kinds } from '../../schemas/kinds.ts';
import { examples } from '../options.ts';
import { writeCommand, writeOne } from '../write.ts';

const usageOf = ({ name, identity }: Kind): string => `${name} ${identity.join(' ').toUpperCase()}`;

export default writeCommand('delete')
  .description('publish one event, which deletes a row or withdraws a rating')
  .argument('<kind>', 'the kind of row')
  .argument('<id...>', `what names it: ${kinds.map(usageOf).join(', ')}`)
  .addHelpText(
    'after',
    examples('delete ratings 42 318', 'delete titles 318', `delete title-tags 318 'slow burn'`),
  )
  .action((name: string, ids: string[], _: unknown, command: Command) =>
    writeOne(command, name, (kind) => {
      if (ids.length === kind.identity.length) return kind.deletion(ids);
      throw new UsageError(`name one row, like this: tailrace delete ${usageOf(kind)}`);
    }),
  );
