import { vi } from 'vitest';

/** Resolves to the first truthy result. A check that throws is tried again. */
export function until<T>(check: () => T | Promise<T>) {
  return vi.waitFor(
    async () => {
      const result = await check();
      if (!result) throw new Error(`never held: ${check.toString()}`);
      return result;
    },
    { timeout: 60_000, interval: 20 },
  );
}
