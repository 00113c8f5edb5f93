import type { Command } from 'commander';
import { examples } from '../options.ts';
import { writeCommand, writeOne } from '../write.ts';

export default writeCommand('rate')
  .description("publish a user's rating of a title")
  .argument('<user>', "the user's id")
  .argument('<title>', "the title's id")
  .argument('<rating>', 'a number')
  .addHelpText('after', examples('rate 42 318 4.5', 'rate 42 318 5 --wait'))
  .action((user: string, title: string, rating: string, _: unknown, command: Command) =>
    writeOne(command, 'ratings', (ratings) => ratings.read({ user, title, rating })),
  );
