// dist/views.js in real Chromium, fed facts that are malformed or made to do harm.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import fc from 'fast-check';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { quietChromium } from '../../tools/support/jupyterlab.mjs';
import { describeWith } from '../support/needs.ts';
import { root } from '../support/paths.ts';
import { FACTS, NOISY, notebookWith } from '../support/session.ts';

const MARKUP = '"><img src=x onerror="window.ran=1"><script>window.ran=1</script>';
const STATIC = '<div class="dtor-picture"><b>static</b></div>';

/** Runs in the page. It steps through a player, selects every box, presses each question, and tells what is shown. */
async function showAndUse(json: string) {
  const bundle = json === '' ? (window as any).bundle : JSON.parse(json);
  const element = document.body.appendChild(document.createElement('div'));
  const asked: string[] = [];
  const ask = (code: string) => (
    asked.push(code),
    Promise.resolve([{ 'application/vnd.dtor+json': { picture: null } }])
  );
  const report = (window as any).dtorViews.showReport(element, bundle, { ask });
  const buttons = () => [...element.querySelectorAll('button')];
  const next = buttons().find(({ ariaLabel }) => ariaLabel === 'Next step');
  for (let steps = 0; next && steps < 12; steps++) next.click();
  for (const box of [...element.querySelectorAll('.dtor-box')].slice(0, 8)) {
    box.dispatchEvent(new MouseEvent('click', { bubbles: true }));
    for (const button of buttons()) if (button.textContent === '%why') button.click();
    await new Promise((resolve) => queueMicrotask(() => resolve(null)));
  }
  await new Promise((resolve) => setTimeout(resolve));
  const views = ['player', 'explorer'].filter((name) => element.querySelector(`.dtor-${name}`));
  const shown = { view: views[0] ?? 'static', text: element.textContent!, markup: element.innerHTML, asked };
  report.dispose();
  element.remove();
  return { ...shown, ran: (window as any).ran };
}

function placesIn(data: any, path: string[] = []): string[][] {
  const isLeaf = typeof data !== 'object' || data === null;
  return [path, ...(isLeaf ? [] : Object.keys(data).flatMap((key) => placesIn(data[key], [...path, key])))];
}

function box(id: number, holds: number[] = []) {
  const rows = holds.map((to) => ({ label: 'next', arrow: { to: `b${to}` } }));
  return { id: `b${id}`, kind: id === 0 ? 'roots' : 'object', label: `Node#${id}`, rows };
}

const upTo = (length: number) => Array.from({ length }, (_, index) => index);

describeWith(['chromium'], 'the views', (executablePath) => {
  let browser: Browser;
  let page: Page;
  let real: any;
  const troubles: string[] = [];
  /** The only address that the hostile HTML names. */
  const server = createServer(({ url }, response) => (troubles.push(`fetched ${url}`), response.end()));
  const show = (bundle: object) => page.evaluate(showAndUse, JSON.stringify(bundle));
  const showFacts = (facts: unknown) => show({ 'text/html': STATIC, [FACTS]: facts });
  const showBoxes = (boxes: unknown[]) => showFacts({ pictures: [{ boxes, leftOut: [] }] });
  const showSteps = (steps: object[], frames: object[] = []) =>
    showFacts({ film: { steps, frames, sources: [{ name: 'cell', firstLine: 1, text: 'x' }], limit: null } });

  beforeAll(async () => {
    const notebook = await notebookWith(NOISY, '$a = new Noisy; $a->other = [new Noisy];');
    real = (await notebook.run('%whatif unset($a)')).displays.at(-1);
    browser = await chromium.launch({ executablePath, args: quietChromium });
    page = await browser.newPage();
    page.on('pageerror', (error) => troubles.push(error.message));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    await page.addScriptTag({ path: join(root, 'dist/views.js') });
  });
  afterEach(() => expect(troubles.splice(0)).toEqual([]));
  afterAll(async () => {
    await browser?.close();
    server.close();
  });

  it('keep every text of the facts as text', async () => {
    const isFree = (key: string) => !['kind', 'magic', 'state', 'change', 'phase'].includes(key);
    const facts = JSON.parse(JSON.stringify(real[FACTS]), (key, value) =>
      typeof value === 'string' && isFree(key) ? value + MARKUP : value,
    );
    const shown = await showFacts(facts);
    expect(shown).toMatchObject({ view: 'player', ran: undefined, text: expect.stringContaining(MARKUP) });
    expect(shown.markup.replace(/="[^"]*"/g, '')).not.toMatch(/<img|<script/);
  });

  it('let the HTML run and fetch nothing', async () => {
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
    const { markup, ran } = await show({
      'text/html':
        `${MARKUP}<img src="${url}"><style>@import "${url}"</style><iframe src="${url}"></iframe>` +
        `<b style="background:\\75rl(${url})" onclick="ran=1">kept</b><a href="javascript:ran=1">link</a>` +
        `<div style="position:fixed;inset:0"></div><form action="${url}"><button>go</button></form>`,
    });
    expect(ran).toBeUndefined();
    expect(markup).toContain('<b>kept</b>');
    expect(markup).not.toMatch(/127\.0|script|<style|<form|fixed|onerror/);
  });

  it('send the kernel no second line of code', async () => {
    const paths = ['$a\nunlink("f");', '$a\runlink("f");', '$a\u2028unlink("f");', '$fine'];
    const { asked } = await showBoxes(paths.map((path, id) => ({ ...box(id + 1), path })));
    expect(asked).toEqual(['%why $fine']);
  });

  it.each([
    ['no object', 7],
    ['null', null],
    ['no list of pictures', { pictures: { length: 1 } }],
    ['a box with no rows', { pictures: [{ boxes: [{ id: 'a', kind: 'object', label: 'a' }], leftOut: [] }] }],
    ['an arrow to nothing', { pictures: [{ boxes: [box(0, [1])], leftOut: [] }] }],
    ['two boxes with one id', { pictures: [{ boxes: [box(1), box(1)], leftOut: [] }] }],
    ['a film with no steps', { film: { steps: [], frames: [], sources: [], limit: null } }],
  ])('fall back to the static form for %s', async (_, facts) => {
    expect(await showFacts(facts)).toMatchObject({ view: 'static', text: 'static' });
  });

  it('neither hang on huge data nor on data that holds itself', async () => {
    const start = { kind: 'start', text: '' };
    expect((await showBoxes(upTo(5000).map((id) => box(id)))).view).toBe('static');
    expect((await showBoxes(upTo(400).map((id) => box(id, [(id + 1) % 400, id >> 1, id])))).view).toBe('explorer');
    expect((await showBoxes(upTo(30).map((id) => box(id, upTo(30))))).view).toBe('explorer');
    expect(
      (
        await showBoxes([
          { ...box(1), label: '\\'.repeat(1e6) },
          { ...box(2), id: '__proto__' },
        ])
      ).view,
    ).toBe('explorer');
    expect((await showSteps(upTo(6000).map(() => start))).view).toBe('static');
    expect((await showSteps(upTo(500).map((id) => ({ ...start, added: [box(id)] })))).view).toBe('static');
    const ownCaller = { name: 'f()', source: 0, line: 2 ** 50, caller: 0 };
    expect((await showSteps([start, { ...start, frame: 0 }], [ownCaller])).view).toBe('player');
    await page.evaluate(
      ([type, html]) => {
        const picture = { boxes: [] as unknown[], leftOut: [] };
        picture.boxes.push(picture);
        const film = { steps: new Array(2 ** 31) };
        Object.assign(window, { bundle: { 'text/html': html, [type]: { pictures: [picture], film } } });
      },
      [FACTS, STATIC],
    );
    expect((await page.evaluate(showAndUse, '')).view).toBe('static');
  });

  it('show the table, and throw nothing, whichever field is wrong', async () => {
    const { pictures, film } = real[FACTS];
    const places = placesIn({ pictures, film }).slice(1);
    const wrong = [null, -1, 99, 2 ** 40, 'b1', '', [], {}, true];
    // For a longer search: DTOR_TEST_RUNS=2000.
    const runs = Number(process.env.DTOR_TEST_RUNS ?? 40);
    const cases = fc.sample(fc.tuple(fc.constantFrom(...places), fc.constantFrom(...wrong)), {
      seed: 1,
      numRuns: runs,
    });
    for (const [place, value] of cases) {
      const bundle = structuredClone(real);
      place.slice(0, -1).reduce((data, key) => data[key], bundle[FACTS])[place.at(-1)!] = value;
      expect((await show(bundle)).markup, place.join('.')).toContain('<table');
    }
  });
});
