// The playground in real Chromium, at a phone's width.
import { execFileSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { VERSIONS } from '../../kernel/php/runtime/versions/profiles.ts';
import { phpFlags } from '../../tools/support/programs.mjs';
import { describeWith } from '../support/needs.ts';
import { writeTestNotebook } from '../support/notebooks.ts';
import { scratchFolder } from '../support/paths.ts';
import { runDtor } from '../support/processes.ts';
import { type FileHost, hostFiles, launchBrowser } from './file-host.ts';

describeWith(['chromium', 'jupyterlite', 'php8.5', 'php7.4'], 'the playground', (chromium, tarball, php85, php74) => {
  const requested: string[] = [];
  let host: FileHost;
  let browser: Browser;
  let page: Page;

  const text = (selector: string) => page.locator(selector).textContent();
  const realOutput = (php: string, input: string | Uint8Array) =>
    execFileSync(php, phpFlags, { input, encoding: 'utf8' });
  const linkTo = (code: string | Uint8Array, version = '8.5') =>
    `${host.url}playground/#php=${version}&code=${gzipSync(code).toString('base64url')}`;

  async function run(code?: string) {
    if (code !== undefined) await page.getByLabel('PHP code').fill(code);
    await page.keyboard.press('Control+Enter');
    await page.locator('#answer[aria-busy=false]').waitFor();
    return text('#output');
  }

  beforeAll(async () => {
    const site = scratchFolder();
    const env = { DTOR_JUPYTERLITE: tarball };
    expect(await runDtor(['site', writeTestNotebook([]), '-o', site], { env })).toMatchObject({ status: 0 });
    [host, browser] = await Promise.all([hostFiles(site), launchBrowser(chromium)]);
    page = await browser.newPage({
      viewport: { width: 360, height: 700 },
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    page.on('request', (request) => requested.push(request.url()));
    page.setDefaultTimeout(150_000);
  });

  afterAll(async () => {
    await browser?.close();
    host?.close();
  });

  it('explains its example from the keyboard, after fetching at most 1.2 MB', async () => {
    await page.goto(host.url);
    await page.getByRole('link', { name: 'the playground' }).click();
    await page.getByLabel('PHP code').press('Tab');
    await page.keyboard.press('Enter');
    await page.locator('#report .dtor-view svg').first().waitFor();
    expect(await text('#output')).toBe(realOutput(php85, await page.getByLabel('PHP code').inputValue()));
    expect(await text('#report')).toMatch(/Connection#1[^]*Log#2/);
    expect(host.sent.reduce((sum, { bytes }) => sum + gzipSync(bytes).length, 0)).toBeLessThan(1_200_000);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });

  it('says why an object in the picture lived, from the heap of that run', async () => {
    await page.locator('#report .dtor-picture svg text', { hasText: 'Log#2' }).click({ force: true });
    await page.locator('.dtor-picture').getByRole('button', { name: '%why' }).click();
    await page.locator('.dtor-picture .dtor-answer', { hasText: /At the end of script\.php.*Log#2/ }).waitFor();
    expect(await text('#report')).not.toContain('has changed');
  });

  it('has every version, and marks a result that is out of date', async () => {
    expect(await page.locator('option').allTextContents()).toEqual(VERSIONS.map((each) => `PHP ${each}`).reverse());
    const code = "<?php var_dump(0 == 'a', __LINE__);";
    expect(await run(code)).toBe(realOutput(php85, code));
    expect(await page.locator('#outdated').isVisible()).toBe(false);
    await page.getByLabel('PHP version').selectOption('7.4');
    expect(await page.locator('#outdated').isVisible()).toBe(true);
    expect(await run()).toBe(realOutput(php74, code));
  });

  it('takes a paste with fences and no opening tag, and starts each run afresh', async () => {
    const code = "```php\nvar_dump(__LINE__, is_file('a')); touch('a');\n```";
    for (const _ of [1, 2]) expect(await run(code)).toBe('int(2)\nbool(false)\n');
    await run('echo 1 +;');
    expect(await text('#report')).toMatch(/Parse error.*line 1/);
  });

  it('follows a deep recursion, which takes more stack while its steps are recorded', async () => {
    const code = '<?php function down($n) { return $n ? down($n - 1) + 1 : 0; } echo down(2000);';
    expect(await run(code)).toBe('2000');
  });

  it('stops a busy loop', async () => {
    await page.getByLabel('PHP code').fill('echo "looping"; while (true);');
    await page.getByRole('button', { name: 'Run', exact: true }).click();
    await page.locator('#output', { hasText: 'looping' }).waitFor();
    await page.getByRole('button', { name: 'Stop' }).click();
    expect(await text('#report')).toContain('You stopped the script');
    expect(await run('echo 1;')).toBe('1');
  });

  it("shows a link's code, runs it only when asked, and passes its bytes on", async () => {
    const code = Buffer.from('<?php echo bin2hex("\xff\x00\xc3\xa9");\r\n// </textarea>', 'latin1');
    await page.goto('about:blank');
    await page.goto(linkTo(code, '8.2'));
    await page.getByText('This code came from a link').waitFor();
    expect(await page.getByLabel('PHP code').inputValue()).toContain('// </textarea>');
    await page.getByRole('button', { name: 'Copy link' }).click();
    await page.getByText('The link is copied').waitFor();
    expect(await page.locator('#answer').isVisible()).toBe(false);

    const copied = await page.evaluate(() => navigator.clipboard.readText());
    await page.goto('about:blank');
    await page.goto(copied);
    await page.getByText('This code came from a link').waitFor();
    expect(await run()).toBe(realOutput(php85, code));
    expect(await text('#status')).toBe('It ran as PHP 8.2.');
  });

  it('says what is wrong with a link', async () => {
    await page.goto(linkTo('echo 1;').slice(0, -6));
    await page.getByRole('alert').getByText('This link is damaged').waitFor();
    await page.goto(linkTo(Buffer.alloc(5e6)));
    await page.getByRole('alert').getByText('This link is too large').waitFor();
    await page.goto(linkTo('echo 1;', '5.2'));
    await page.getByRole('alert').getByText('names no version of PHP that the playground has').waitFor();
  });

  it("keeps a script's HTML from running or fetching anything, and gives it no file but its own", async () => {
    const markup = `<b>bold</b><script>ran = 1</script><img src="${host.url}fetched" onerror="ran = 1">
      <iframe srcdoc="<script>top.ran = 1</script>"></iframe><a href="javascript:ran = 1">a</a>
      <meta http-equiv="refresh" content="0;${host.url}fetched"><p style="background: url(${host.url}fetched)">`;
    const output = await run(
      `$html = '${markup}'; Dtor\\html($html); Dtor\\markdown($html); echo $html, glob('*')[0], count(glob('*'));`,
    );
    expect(output).toContain(`${markup}script.php1`);
    expect(await text('#output b')).toBe('bold');
    expect(await page.locator('#answer :is(script, iframe, a, meta, [onerror], [style*=url])').count()).toBe(0);
    expect(await page.evaluate(() => 'ran' in window)).toBe(false);
    expect(
      requested.filter((url) => url.includes('fetched') || !(url.startsWith(host.url) || url.startsWith('blob:'))),
    ).toEqual([]);
  });
});
