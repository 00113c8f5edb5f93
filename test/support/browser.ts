import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser, type BrowserContextOptions } from 'playwright-core';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { available } from '../stack/requirement.ts';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
/** The browser itself then asks nothing of the network. */
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

const executablePath =
  process.env.TAILRACE_TEST_BROWSER ??
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find((path) => existsSync(path));

export const hasBrowser = available(
  'Chromium',
  executablePath !== undefined,
  'put chromium on your PATH, or name a browser like it in TAILRACE_TEST_BROWSER',
);

/** Starts one browser for a suite. Returns the way to open a tab that lasts as long as its test. */
export function sharedBrowser() {
  let browser: Browser;
  beforeAll(async () => void (browser = await chromium.launch({ executablePath, args: FLAGS })));
  afterAll(() => browser?.close());

  return async (url: string, options: BrowserContextOptions = {}) => {
    const page = await browser.newPage({ baseURL: url, ...options });
    onTestFinished(() => page.close());
    /** Errors, breaches of the content policy, dialogs, and requests to anywhere else. */
    const problems: string[] = [];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (line) => line.type() === 'error' && problems.push(line.text()));
    page.on('dialog', (dialog) => (problems.push(dialog.message()), dialog.dismiss()));
    page.on('request', (request) => {
      if (new URL(request.url()).origin !== new URL(url).origin) problems.push(request.url());
    });
    await page.goto(url);
    return { page, problems };
  };
}
