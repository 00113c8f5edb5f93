/** Vitest's global setup: one broker for every `*.kafka.test.ts`, found by `inject('kafka')`. */
import type {} from 'vitest';
import type { TestProject } from 'vitest/node';
import { Failure } from '../../core/errors.ts';
import { installKafka } from './kafka-install.ts';
import { startKafka } from './kafka.ts';
import { available } from './requirement.ts';

declare module 'vitest' {
  interface ProvidedContext {
    /** The broker's addresses, or null where Kafka cannot run and its suites skip. */
    kafka: string[] | null;
  }
}

export default async function setup(project: TestProject): Promise<() => Promise<void>> {
  let remedy = '';
  try {
    await installKafka();
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    remedy = error.message;
  }
  const server = available('Kafka', remedy === '', remedy) ? await startKafka() : undefined;
  project.provide('kafka', server?.brokers ?? null);
  return async () => server?.stop();
}
