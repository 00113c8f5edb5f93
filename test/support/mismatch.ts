/**
 * Says where a result first departs from what is expected. Numbers match within 1e-6,
 * an object may have more fields, and a list may be `{$anyOrder: […]}` or `{$length: N}`.
 */
export function mismatch(actual: unknown, expected: unknown, path = 'result'): string | undefined {
  const wrong = (wanted: string) =>
    `${path} is ${JSON.stringify(actual)?.slice(0, 300)}, not ${wanted}`;
  if (typeof expected === 'number') {
    const close = typeof actual === 'number' && Math.abs(actual - expected) <= 1e-6;
    return close ? undefined : wrong(String(expected));
  }
  if (typeof expected !== 'object' || expected === null) {
    return actual === expected ? undefined : wrong(JSON.stringify(expected));
  }

  const { $length, $anyOrder } = expected as { $length?: number; $anyOrder?: unknown[] };
  const length =
    $length ?? $anyOrder?.length ?? (Array.isArray(expected) ? expected.length : undefined);
  if (length !== undefined && (!Array.isArray(actual) || actual.length !== length)) {
    return wrong(`a list of ${length}`);
  }
  if ($length !== undefined) return undefined;
  if ($anyOrder) {
    const unmatched = [...(actual as unknown[])];
    for (const item of $anyOrder) {
      const at = unmatched.findIndex((candidate) => !mismatch(candidate, item));
      if (at < 0) return wrong(`a list with ${JSON.stringify(item)}`);
      unmatched.splice(at, 1);
    }
    return undefined;
  }
  if (typeof actual !== 'object' || actual === null) return wrong('an object');
  return Object.entries(expected)
    .map(([name, value]) => mismatch(Reflect.get(actual, name), value, `${path}.${name}`))
    .find(Boolean);
}
