import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Locator, Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { hasBrowser, sharedBrowser } from '../../support/browser.ts';
import { MAIN, Tailrace } from '../../support/command.ts';
import { until } from '../../support/until.ts';

const MARKUP = `<img src=x onerror=alert(1)><b>it's $HOME & "more"</b>`;

async function up(tailrace = new Tailrace(), port = '0') {
  const { output, stop } = tailrace.start('up', '--port', port);
  const url = (await until(() => /serving (\S+)/.exec(output.stderr)))[1]!;
  async function post(kind: string, ...events: object[]) {
    const response = await fetch(`${url}/v1/events/${kind}?wait=true`, {
      method: 'POST',
      headers: { authorization: `Bearer ${tailrace.env.TAILRACE_TOKEN}` },
      body: JSON.stringify(events),
    });
    expect(await response.json()).toEqual({ published: events.length });
  }
  return { tailrace, url, post, stop };
}

const card = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
const visit = (page: Page, name: string) => page.getByRole('link', { name, exact: true }).click();
const shows = (where: Locator, text: string | RegExp) => where.filter({ hasText: text }).waitFor();

async function tabTo(page: Page, target: Locator) {
  await target.waitFor();
  for (let presses = 0; presses < 60; presses++) {
    await page.keyboard.press('Tab');
    if (await target.evaluate((element) => element.matches(':focus'))) return;
  }
  throw new Error(`Tab never reaches ${target.toString()}`);
}

describe.skipIf(!hasBrowser)('the dashboard', () => {
  const open = sharedBrowser();

  test('follows ratings without a reload, through an outage too, and takes them by keyboard', async () => {
    const { tailrace, url, post, stop } = await up();
    const { page, problems } = await open(`${url}/ratings`);
    let loads = 0;
    page.on('load', () => loads++);
    await card(page, 'No titles yet').waitFor();

    await post('titles', { id: '1', name: 'Weir', keywords: ['drama'] }, { id: '2', name: 'Tide' });
    await post(
      'ratings',
      { user: 'a', title: '1', rating: 4 },
      { user: 'a', title: '2', rating: 3 },
    );
    const top = card(page, 'Top titles');
    await shows(top, /Weir1 rating4\.00.*Tide1 rating3\.00/);

    const tide = top.getByRole('link', { name: 'Tide' });
    await tabTo(page, tide);
    await post('ratings', { user: 'a', title: '1', rating: 2 });
    await shows(top, /Tide.*Weir/);
    await page.keyboard.press('Enter');
    await page.waitForURL('/ratings?title=2');
    await tabTo(page, page.getByRole('button', { name: 'Rate 5' }));
    await page.keyboard.press('Enter');
    await shows(card(page, 'Title'), 'Average4.000Ratings2');
    await tabTo(page, card(page, 'Keyword rollup').getByRole('button', { name: 'drama' }));
    await page.keyboard.press('Space');
    await shows(card(page, 'Keyword rollup'), 'Mean average2.000Titles1');
    await page.goBack();
    await shows(card(page, 'Keyword rollup'), 'Pick one keyword');
    expect(problems).toEqual([]);

    await stop();
    await shows(page.getByRole('alert'), 'Disconnected');
    await shows(card(page, 'Title'), 'Average4.000');
    const again = await up(tailrace, new URL(url).port);
    await again.post('ratings', { user: 'b', title: '2', rating: 1 });
    await shows(card(page, 'Title'), 'Average3.000Ratings3');
    await page.getByRole('alert').waitFor({ state: 'detached' });
    expect(loads).toBe(0);
  });

  test("shows users' text as text on every page, at a phone's width, within its policy", async () => {
    const { tailrace, url, post } = await up();
    writeFileSync(join(tailrace.folder, 'bad.csv'), 'user,title,rating\n1,1,4\n2,1,<img src=x>\n');
    const authors = [{ id: '__proto__', name: MARKUP }, { id: 'b' }];
    await Promise.all([
      tailrace.json('ingest', 'bad.csv'),
      post('titles', { id: '1', name: MARKUP, keywords: [MARKUP] }),
      post('talks', {
        id: 'a&b',
        title: MARKUP,
        details: 'x'.repeat(300),
        url: 'javascript:alert(1)',
      }),
      post('articles', { id: 'p', title: MARKUP, year: 2020, authors }),
    ]);
    const phone = { viewport: { width: 360, height: 740 }, colorScheme: 'dark' } as const;
    const { page, problems } = await open(url, phone);

    for (const [name, region, text] of [
      ['Pipeline', 'Rejects', 'rating "<img src=x>" is not a number'],
      ['Ratings', 'Title', MARKUP],
      ['Talks', 'Talk', MARKUP],
      ['Research', 'Co-author network', MARKUP],
      ['Any query', 'Result', MARKUP],
    ] as const) {
      await visit(page, name);
      await shows(card(page, region), text);
      expect(await page.locator('main img, a[href^=javascript]').count(), name).toBe(0);
      expect(await page.evaluate('document.body.scrollWidth'), name).toBeLessThanOrEqual(360);
    }
    expect(problems).toEqual([]);

    await expect(page.addScriptTag({ content: 'document.title = "ran"' })).rejects.toThrow();
    await expect(page.addStyleTag({ content: 'main { display: none }' })).rejects.toThrow();
  });

  test("a query's form, address, command and URL all ask the same", async () => {
    const { tailrace, url, post } = await up();
    const keywords = [MARKUP, '-x'];
    await post('titles', { id: '1', keywords }, { id: '2', keywords: ['-x'] });
    await post('ratings', { user: 'a', title: '1', rating: 4 });
    const { page, problems } = await open(`${url}/query`);

    await visit(page, 'rollup');
    await shows(card(page, 'Result'), 'Give keyword');
    await page.getByLabel('keyword').fill(keywords.join('\n'));
    await page.getByRole('button', { name: 'Run' }).click();
    await page.reload();
    await shows(card(page, 'Result'), 'average4titles1rated1');

    const copy = (name: string) => page.getByRole('group', { name }).locator('code').innerText();
    const expected = { average: 4, titles: 1, rated: 1 };
    expect(await (await fetch(await copy('URL'))).json()).toEqual(expected);
    const script = `tailrace() { "${process.execPath}" "${MAIN}" --json "$@"; }; ${await copy('Command')}`;
    expect(JSON.parse((await tailrace.spawn('sh', '-c', script).exited).stdout)).toEqual(expected);

    await page.goto('/query?name=averages&p.limit=many');
    await shows(card(page, 'Result'), 'limit: expected a whole number');
    expect(problems).toEqual([]);
  });

  test('shows a career that a mistyped year makes too long to ask for whole', async () => {
    const { url, post } = await up();
    const authors = [{ id: 'a' }, { id: 'b' }];
    await post('articles', { id: 'p', year: 1019, authors }, { id: 'q', year: 2020, authors });
    const { page } = await open(`${url}/research?author=a`);
    await shows(card(page, 'Author'), 'h-index by year');
    await shows(card(page, 'Co-author network'), '2 authors and 1 tie,');
  });

  test('asks for a token, and with a read-only one explores and exports but does not rate', async () => {
    const tokens = { TAILRACE_TOKEN: 'writes-0123456789', TAILRACE_READ_TOKEN: 'reads-0123456789' };
    const { url, post } = await up(new Tailrace(tokens));
    const by = (...names: string[]) => names.map((name) => ({ id: name, name }));
    await post('ratings', { user: 'a', title: '1', rating: 4 });
    await post(
      'articles',
      { id: 'p', year: 2019, authors: by('Alder', 'Birch') },
      { id: 'q', year: 2020, authors: by('Alder', 'Cedar', 'Birch'), references: ['p'] },
    );
    const { page } = await open(`${url}/research?author=Alder`);

    const field = page.getByLabel('Token', { exact: true });
    await field.fill('mistyped');
    await field.press('Enter');
    await shows(page.getByRole('status'), 'wrong token');
    await field.fill(tokens.TAILRACE_READ_TOKEN);
    await field.press('Enter');

    await shows(card(page, 'Author'), 'Articles2Co-authors2Citations1h-index1');
    await shows(card(page, 'PageRank'), '3 nodes and 6 edges');
    const network = card(page, 'Co-author network');
    await shows(network, '3 authors and 3 ties');
    await page.getByRole('slider').press('ArrowLeft');
    await shows(network, '2 authors and 1 tie,');
    expect(await network.locator('circle').count()).toBe(2);
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('button', { name: 'D3' }).click(),
    ]);
    expect(JSON.parse(readFileSync(await download.path(), 'utf8')).nodes).toHaveLength(2);

    await page.goto('/ratings');
    await page.getByRole('button', { name: 'Rate 5' }).click();
    await shows(card(page, 'Title'), 'this token only reads');
  });
});
