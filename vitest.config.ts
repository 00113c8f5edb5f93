import { defineConfig } from 'vitest/config';

const needsKafka = 'test/**/*.kafka.test.ts';

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    projects: [
      {
        extends: true,
        test: { name: 'local', include: ['test/**/*.test.ts'], exclude: [needsKafka] },
      },
      {
        extends: true,
        test: { name: 'kafka', include: [needsKafka], globalSetup: 'test/stack/shared-kafka.ts' },
      },
    ],
  },
});
