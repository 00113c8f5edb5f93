import { defineConfig } from 'vitest/config';

const needsKafka = 'test/**/*.kafka.test.ts';
const installs = 'test/package/*.test.ts';
const faults = 'test/faults/*.test.ts';

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    projects: [
      {
        extends: true,
        test: {
          name: 'local',
          include: ['test/**/*.test.ts'],
          exclude: [needsKafka, installs, faults],
        },
      },
      {
        extends: true,
        test: { name: 'kafka', include: [needsKafka], globalSetup: 'test/stack/shared-kafka.ts' },
      },
      { extends: true, test: { name: 'package', include: [installs], testTimeout: 900_000 } },
      {
        extends: true,
        test: {
          name: 'faults',
          include: [faults],
          globalSetup: 'test/stack/shared-kafka.ts',
          testTimeout: 600_000,
        },
      },
    ],
  },
});
