/** Reads tailrace.config.json. Paths in it are relative to its folder. */
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import * as z from 'zod';
import { textIn } from './decoding.ts';
import { messageOf, UsageError } from './errors.ts';

function configSchema(folder: string) {
  const path = z.string().transform((relative) => resolve(folder, relative));
  const pem = path.transform((file) => readFileSync(file, 'utf8')).optional();
  const tls = z.preprocess(
    (value) => (value === true ? {} : value === false ? undefined : value),
    z.strictObject({ ca: pem, cert: pem, key: pem }).optional(),
  );
  return z
    .strictObject({
      data: path,
      kafka: z.string(),
      kafkaTls: tls,
      kafkaSasl: z.strictObject({
        mechanism: z.enum(['plain', 'scram-sha-256', 'scram-sha-512']),
        username: z.string(),
        password: z.string().optional(),
      }),
      redis: z.string(),
      redisTls: tls,
      schemaRegistry: z.string(),
      schemaRegistryAuth: z.string(),
      schemaRegistryTls: tls,
      namespace: z.string(),
      topicPrefix: z.string(),
      partitions: z.int().min(1).max(1024),
      replicationFactor: z.int().min(1),
      groupTimeoutSeconds: z.int().min(1).max(1800),
      allowTruncatedLog: z.boolean(),
      ratingScale: z.string('must be text, like "0.5..5"'),
      http: z
        .strictObject({
          host: z.string(),
          port: z.int(),
          token: z.string(),
          readToken: z.string(),
          allowedOrigins: z.array(z.string()),
          maxBodyBytes: z
            .int()
            .min(1)
            .max(2 ** 28),
          maxWatchers: z.int().min(0),
        })
        .partial(),
      modules: z.array(path),
      processors: z.record(z.string(), z.union([z.boolean(), z.record(z.string(), z.unknown())])),
    })
    .partial();
}

export type ConfigFile = z.output<ReturnType<typeof configSchema>>;

export function readConfigFile(path: string): ConfigFile {
  try {
    const json: unknown = JSON.parse(textIn(readFileSync(path)));
    return configSchema(dirname(path)).parse(json);
  } catch (error) {
    throw new UsageError(`${path}: ${describe(error)}`);
  }
}

function describe(error: unknown): string {
  if (error instanceof z.ZodError) {
    return error.issues
      .map(({ path, message }) => `${path.join('.')} ${message}`.trim())
      .join('; ');
  }
  // The parser's own message quotes the file, which may hold a password.
  if (error instanceof SyntaxError) {
    return `not valid JSON ${/at position \d+/.exec(error.message)?.[0] ?? ''}`.trim();
  }
  return messageOf(error);
}
