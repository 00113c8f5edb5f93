/** Requests to the server that served the page, with the token if there is one. */
import { Cell } from '../ui/cell.ts';

const TOKEN_KEY = 'tailrace-token';

/** Kept for the tab's life, and never put in an address. */
export const token = new Cell(sessionStorage.getItem(TOKEN_KEY));
token.listen((value) =>
  value === null ? sessionStorage.removeItem(TOKEN_KEY) : sessionStorage.setItem(TOKEN_KEY, value),
);

/** Whether the server turns away the token, or the lack of one. */
export const locked = new Cell(false);

export class Refused extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Posts `body` as JSON if there is one. Throws `Refused` for any answer but success. */
export async function request(
  path: string,
  { body, signal }: { body?: unknown; signal?: AbortSignal } = {},
): Promise<Response> {
  const sent = token.value;
  const headers = new Headers(sent === null ? {} : { authorization: `Bearer ${sent}` });
  if (body !== undefined) headers.set('content-type', 'application/json');
  const post = body !== undefined && { method: 'POST', body: JSON.stringify(body) };
  const response = await fetch(path, { headers, signal, cache: 'no-store', ...post });

  const { ok, status } = response;
  if (sent === token.value && (ok || status === 401)) locked.set(!ok);
  if (ok) return response;
  // A proxy's refusal is no JSON.
  const { error } = (await response.json().catch(() => ({}))) as { error?: string };
  throw new Refused(status, error ?? `the server answered with status ${status}`);
}

export function reasonOf(error: unknown): string {
  return error instanceof Refused ? error.message : 'the server does not answer';
}

export function pause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
