/** Pieces of command lines that several commands share. */
import { InvalidArgumentError, Option } from 'commander';

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  tailrace ${line}`).join('\n')}`;
}

export function nonNegative(text: string): number {
  if (text.trim() !== '' && Number(text) >= 0) return Number(text);
  throw new InvalidArgumentError('Expected a number, 0 or more.');
}

export function timeoutOption(): Option {
  return new Option('--timeout <seconds>', 'give up after this long without progress')
    .argParser(nonNegative)
    .default(60);
}

export function onlyOption(): Option {
  return new Option('--only <names>', 'services or processors, with commas').argParser((list) =>
    list.split(',').map((name) => name.trim()),
  );
}
