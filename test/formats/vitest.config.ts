import { defineConfig } from 'vitest/config';

/** Apart from the tests' config, so that no run of those can overwrite a fixture. */
export default defineConfig({
  test: { include: ['test/formats/generate.ts'], testTimeout: 600_000 },
});
