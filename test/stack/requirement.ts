/**
 * Decides what happens to a suite whose server or tool is missing. It skips, loudly, so that
 * `npm test` passes with only Node; under TAILRACE_TEST_REQUIRE=all it fails instead.
 */
export function available(what: string, found: boolean, remedy: string): boolean {
  if (found) return true;
  if (process.env.TAILRACE_TEST_REQUIRE === 'all') {
    throw new Error(`${what} is missing, and TAILRACE_TEST_REQUIRE=all forbids a skip: ${remedy}`);
  }
  process.stderr.write(`\n*** SKIPPING the tests that need ${what}: ${remedy} ***\n\n`);
  return false;
}
