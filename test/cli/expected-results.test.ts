import { describe } from 'vitest';
import { Tailrace } from '../support/command.ts';
import { testExpectedResults } from './expected-results.ts';

describe('public data sets, embedded', () => {
  testExpectedResults(async () => new Tailrace());
});
