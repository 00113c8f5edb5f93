/**
 * The dashboard's files, as the build left them. They hold no data, so they need no token. The
 * policy lets a page run only these files and talk only to this server.
 */
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { extname, join } from 'node:path';
import type { FastifyInstance, RouteHandlerMethod } from 'fastify';
import { Failure } from '../../core/errors.ts';
import { PAGES } from './dashboard/pages.ts';

const PACKAGE = createRequire(import.meta.url).resolve('tailrace/package.json');
const BUILT = join(PACKAGE, '../dist/dashboard');
const ASSETS = ['main.js', 'main.css', 'icon.svg', 'latin.woff2', 'latin-ext.woff2'];

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

const POLICY = [
  "default-src 'none'",
  ...['script', 'style', 'img', 'font', 'connect'].map((what) => `${what}-src 'self'`),
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
];

const HEADERS = {
  'content-security-policy': POLICY.join('; '),
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-cache',
};

export function serveDashboard(app: FastifyInstance): void {
  const page = sending('index.html');
  for (const path of Object.keys(PAGES)) app.get(`/${path}`, page);
  for (const name of ASSETS) app.get(`/assets/${name}`, sending(name));
}

function sending(name: string): RouteHandlerMethod {
  let file: { body: Buffer; etag: string } | undefined;
  return async ({ headers }, reply) => {
    const { body, etag } = (file ??= await load(name));
    reply.headers({ ...HEADERS, etag });
    if (headers['if-none-match'] === etag) return reply.code(304).send();
    return reply.type(TYPES[extname(name)]!).send(body);
  };
}

async function load(name: string): Promise<{ body: Buffer; etag: string }> {
  const body = await readFile(join(BUILT, name)).catch(() => {
    throw new Failure(`the dashboard has no ${name}; \`npm run build\` makes it`);
  });
  return { body, etag: `"${createHash('sha256').update(body).digest('base64url')}"` };
}
