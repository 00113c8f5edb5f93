/** Where the HTTP service listens, and whom it lets in. */
import { UsageError } from './errors.ts';

export const DEFAULT_PORT = 7420;

export interface HttpSettings {
  host: string;
  /** 0 for any free port. */
  port: number;
  /** Whether a free port will do when that one is taken. Workers may share a machine. */
  orAnyPort: boolean;
  token?: string;
  readToken?: string;
  /** Sites whose pages may call, and proxies that the server stands behind. */
  allowedOrigins: string[];
  maxBodyBytes: number;
  maxWatchers: number;
}

export function httpSettings(
  given: { httpHost?: string; httpPort?: string },
  variable: (name: string) => string | undefined,
  file: Partial<HttpSettings> = {},
): HttpSettings {
  const port = given.httpPort ?? variable('HTTP_PORT') ?? file.port;
  const origins = variable('ALLOWED_ORIGINS')?.split(',') ?? file.allowedOrigins ?? [];
  return {
    host: (given.httpHost ?? variable('HTTP_HOST') ?? file.host) || '127.0.0.1',
    port: portIn(String(port ?? DEFAULT_PORT)),
    orAnyPort: port === undefined,
    token: tokenIn(variable('TOKEN') ?? file.token),
    readToken: tokenIn(variable('READ_TOKEN') ?? file.readToken),
    allowedOrigins: origins.map(originIn),
    maxBodyBytes: file.maxBodyBytes ?? 8 * 1024 * 1024,
    maxWatchers: file.maxWatchers ?? 1000,
  };
}

function portIn(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new UsageError(`the port ${JSON.stringify(text)} must be a number from 0 to 65535`);
}

function tokenIn(text: string | undefined): string | undefined {
  if (text === undefined || /^[!-~]+$/.test(text.trim())) return text?.trim();
  throw new UsageError('a token goes in a header, so it must be printable ASCII with no spaces');
}

function originIn(text: string): string {
  const origin = URL.canParse(text) ? new URL(text).origin : 'null';
  if (origin !== 'null') return origin;
  throw new UsageError('give each allowed origin in full, like https://app.example.com');
}
