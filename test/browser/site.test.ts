// A site in real Chromium, from a plain file host. Loading JupyterLite is costly, so these tests share one page.
import { copyFileSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { diffOutputs } from '../../kernel/node/notebook/comparison.ts';
import { NotebookPage } from '../lab/notebook-page.ts';
import { expectInputAndCompletion, expectInterruptKeepsVariables } from '../lab/tour-steps.ts';
import { describeWith } from '../support/needs.ts';
import { readNotebook, writeTestNotebook } from '../support/notebooks.ts';
import { root, scratchFolder } from '../support/paths.ts';
import { runDtor } from '../support/processes.ts';
import { type FileHost, hostFiles, launchBrowser } from './file-host.ts';
import { Lite } from './lite.ts';

const tutorials = readdirSync(join(root, 'notebooks')).filter((name) => name.endsWith('.ipynb'));
const LESSON = 'Part 1: C# or PHP?.ipynb';
const NOISY = 'class N { function __construct(public $n) {} function __destruct() { echo "gone $this->n\\n"; } }';

describeWith(['chromium', 'jupyterlite'], 'a site', (chromium, tarball) => {
  const [source, site] = [scratchFolder(), scratchFolder()];
  const requested: string[] = [];
  let host: FileHost;
  let browser: Browser;
  let page: Page;
  let lite: Lite;
  let notebook: NotebookPage;

  async function publish(greeting: string) {
    const title = { cell_type: 'markdown', source: '# The `first` <b>lesson</b>' };
    copyFileSync(writeTestNotebook([title, `echo '${greeting} ', require 'lib/name.php';`]), join(source, LESSON));
    writeFileSync(join(source, 'lib/name.php'), `<?php return '${greeting}.php';`);
    const { status, stderr } = await runDtor(['site', source, '-o', site], { env: { DTOR_JUPYTERLITE: tarball } });
    expect(status, stderr).toBe(0);
  }

  beforeAll(async () => {
    for (const name of tutorials) copyFileSync(join(root, 'notebooks', name), join(source, name));
    mkdirSync(join(source, 'lib'));
    writeFileSync(join(source, 'lib/é 100%.bin'), Buffer.from([0xef, 0xbb, 0xbf, 0, 0xff, 13, 10]));
    await publish('old');
    [host, browser] = await Promise.all([hostFiles(site), launchBrowser(chromium)]);
    page = await browser.newPage({ viewport: { width: 1000, height: 700 } });
    page.context().on('request', (request) => requested.push(request.url()));
    page.setDefaultTimeout(150_000);
    lite = new Lite(page);
    notebook = new NotebookPage(lite);
  });

  afterAll(async () => {
    await browser?.close();
    host?.close();
  });

  it('lists the notebooks by title, and opens one that runs with the files beside it', async () => {
    await page.goto(host.url);
    expect(await page.locator('li').count()).toBe(tutorials.length + 1);
    await page.getByRole('link', { name: 'The first <b>lesson</b>' }).click();
    await lite.opens(LESSON);
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
    expect(await notebook.run(1)).toBe('old old.php');
  });

  it('rewinds for an edited cell, and marks those below as stale', async () => {
    await notebook.replaceCells(NOISY, '$a = new N("a"); echo spl_object_id($a);', '$a = null;');
    await lite.runAll();
    await notebook.edit(1, '$a = new N("b"); echo spl_object_id($a);');
    expect(await notebook.run(1)).toBe('1');
    await expect.poll(() => notebook.marks()).toEqual(['', '', 'stale: undone by a rewind']);
    expect(await notebook.run(2)).toBe('gone b\n');
  });

  it('has the player and the explorer, which asks the kernel', async () => {
    await notebook.replaceCells('%%step\n$seen = new stdClass;', '%graph');
    await lite.runAll();
    await notebook.cell(0).getByRole('button', { name: 'Last step' }).click();
    expect(await notebook.cell(0).locator('.dtor-row').allTextContents()).toContain('$seen');
    await notebook.cell(1).locator('.dtor-box.is-object').click();
    await notebook.cell(1).getByRole('button', { name: '%why' }).click();
    await expect
      .poll(() => notebook.cell(1).locator('.dtor-answer').first().innerText())
      .toMatch(/stdClass#\d+ is alive/);
  });

  it('stops a busy loop, and keeps the variables', () => expectInterruptKeepsVariables(lite));
  it('takes input, and completes', () => expectInputAndCompletion(lite));

  it('stops a wait for input, which does not pass for its end', async () => {
    await notebook.replaceCells('var_dump(fgets(STDIN));', 'echo "next";');
    const running = lite.command('notebook:run-all-cells');
    await page.locator('.jp-Stdin-input').waitFor();
    await lite.command('notebook:interrupt-kernel');
    await running;
    expect(await notebook.outputs()).toEqual([expect.stringMatching(/The code was stopped.*kept\.$/), '']);
  });

  it('restarts', async () => {
    await notebook.replaceCells('echo isset($a) ? "kept" : "new"; $a = 1;');
    await notebook.run(0);
    await page.evaluate(() => (window as any).jupyterapp.shell.currentWidget.sessionContext.restartKernel());
    expect(await notebook.run(0)).toBe('new');
    expect(await notebook.counts()).toEqual([1]);
  });

  it.each(tutorials)('runs %s to the outputs that the desktop stored', async (name) => {
    const run = await lite.startKernel(name);
    for (const cell of readNotebook(join(source, name)).cells) {
      const code = [cell.source].flat().join('');
      if (cell.cell_type !== 'code' || code.trim() === '' || cell.metadata.tags?.includes('skip-execution')) continue;
      const { outputs, text } = await run(code);
      if (/^%verify/m.test(code)) expect(text).toContain('needs a real php');
      else expect(diffOutputs(cell.outputs, outputs, '/notebooks'), code).toBe(null);
    }
  });

  describe('its kernel', () => {
    let run: Awaited<ReturnType<Lite['startKernel']>>;
    beforeAll(async () => {
      run = await lite.startKernel('lib/a.ipynb');
    });

    it('draws, has no debugger, and says what needs a real php', async () => {
      const { outputs } = await run('$o = new stdClass;\n%graph');
      expect(outputs[0].data['text/html']).toContain('data:image/svg+xml');
      expect(await page.evaluate(() => (window as any).unseenSession.kernel.info)).toMatchObject({ debugger: false });
      expect((await run('%verify')).text).toContain('needs a real php');
    });

    it('reads published files byte for byte, and sleeps', async () => {
      const { text } = await run(`echo implode('|', glob('*')), ' ', bin2hex(file_get_contents('é 100%.bin')), ' ';
        $start = microtime(true); usleep(50000); var_dump(microtime(true) - $start > 0.04);`);
      expect(text).toBe('name.php|é 100%.bin efbbbf00ff0d0a bool(true)\n');
    });

    it('shares files with the file browser, but for those of a preview', async () => {
      await run(`mkdir('out'); file_put_contents('out/a.json', '{ "é": 1.0 }'); file_put_contents('gone', 1);`);
      await run(`unlink('gone'); $log = fopen('old', 'w'); rename('old', 'log'); fwrite($log, "\\xff");`);
      expect((await run(`%whatif unlink('log'); touch('previewed'); echo 'ran'`)).text).toContain('ran');
      const names = (await lite.contents('get', 'lib', { content: true })).content.map(({ name }: any) => name);
      expect(names.sort()).toEqual(['log', 'name.php', 'out', 'é 100%.bin']);
      expect(await lite.contents('get', 'lib/out/a.json', { content: true })).toMatchObject({
        content: '{ "é": 1.0 }',
      });
      expect(await lite.contents('get', 'lib/log', { content: true })).toMatchObject({ content: '/w==' });

      await lite.contents('save', 'lib/name.php', { type: 'file', format: 'text', content: '<?php return "edited";' });
      await lite.contents('delete', 'lib/out');
      expect((await run(`echo require 'name.php'; var_dump(is_dir('out'));`)).text).toBe('editedbool(false)\n');
      await lite.contents('delete', 'lib/name.php');
      expect((await run(`echo require 'name.php';`)).text).toBe('old.php');
    });

    it('loads SQLite, libxml2 and the time zones on first use', async () => {
      const { text } = await run(`$db = new PDO('sqlite:a.db');
        $db->exec('create table t (a); insert into t values (42)');
        $page = new DOMDocument; $page->loadHTML('<p>a&amp;b'); echo simplexml_load_string($page->saveXML())->body->p;
        echo date_create('2020-07-01 UTC')->setTimezone(new DateTimeZone('Asia/Tokyo'))->format(' P');`);
      expect(text).toBe('a&b +09:00');
    });

    it("ends endless recursion in PHP's error, and keeps the variables", async () => {
      await run(`$kept = 'kept';
        function sorting() { $a = [2, 1]; usort($a, fn() => sorting()); }
        function replacing() { preg_replace_callback('/a/', fn() => replacing(), 'a'); }
        function down($n, $then) { return $n ? down($n - 1, $then) : $then(); }
        function both() { down(450, fn() => array_map(fn() => both(), [1])); }
        function nested($depth = 20000) { for ($i = 0, $a = []; $i < $depth; $i++) $a = [$a]; return $a; }
        class Heir { function __destruct() { new Heir; } }
        class Text { function __toString() { return sprintf('%s', new Text); } }
        class Json implements JsonSerializable { function jsonSerialize(): mixed { return json_encode([new Json]); } }
      `);
      const tooDeep = ['sorting()', 'replacing()', 'both()', 'echo new Text', 'json_encode(new Json)', 'new Heir;'];
      for (const code of [...tooDeep, 'serialize(nested());', 'nested() == nested()']) {
        expect((await run(code)).text, code).toContain('Maximum call stack size');
      }
      expect((await run('down(-1, null)')).text).toContain('Allowed memory size');
      expect((await run('$a = nested(512); echo strlen(serialize($a)), $a == nested(512) ? "=" : "";')).text).toBe(
        '5126=',
      );
      expect((await run('echo down(50000, fn() => $kept);')).text).toBe('kept');
    });

    it('stops runaway memory, files and output', async () => {
      const { text } = await run('while (true) $all[] = str_repeat("x", 100000);');
      expect(text).toMatch(/Allowed memory size of dtor itself exhausted .*in a browser/);
      expect((await run('unset($all); echo $kept;')).text).toBe('kept');
      const filling = await run(`$f = tmpfile(); while (fwrite($f, str_repeat('x', 1 << 20))); fclose($f);`);
      expect(filling.text).toContain('No space left on device');
      expect((await run(`echo file_put_contents('small', 'abc');`)).text).toBe('3');
      const flood = await run("while (true) echo str_repeat('é', 50001);");
      expect(flood.stdout.length).toBe(1_000_000);
      expect(flood.text).toContain('Allowed output for one cell exhausted: 2000000 bytes of printed text\n');
    });
  });

  describe('after a reload, with one notebook republished, and with only what a page on plain http has', () => {
    beforeAll(async () => {
      await lite.contents('save', 'lib/é.php', { type: 'file', format: 'text', content: '<?php return "mine";' });
      await notebook.replaceCells('echo "edited";');
      await lite.command('docmanager:save');
      await publish('new');
      await page.evaluate(async () => (await navigator.serviceWorker.ready).unregister());
      await page.addInitScript(() => {
        Reflect.deleteProperty(Navigator.prototype, 'serviceWorker');
        Reflect.deleteProperty(Crypto.prototype, 'randomUUID');
      });
      await lite.visit(host.url, LESSON);
      // JupyterLite opens a link's notebook beside the tab that it restores.
      await page.evaluate(() => {
        const { shell } = (window as any).jupyterapp;
        for (const tab of Array.from<any>(shell.widgets('main'))) if (tab !== shell.currentWidget) tab.dispose();
      });
    });

    it("shows the new version, and keeps the reader's copy", async () => {
      const copy = LESSON.replace('.ipynb', ' (your copy).ipynb');
      await page.getByText(`Yours is now “${copy}”`).waitFor();
      expect(JSON.stringify(await lite.contents('get', copy, { content: true }))).toContain('edited');
      expect(await notebook.run(1)).toBe('new new.php');
    });

    it('has the files that the reader saved, and those that cells wrote', async () => {
      await notebook.replaceCells(
        `echo (new PDO('sqlite:lib/a.db'))->query('select a from t')->fetchColumn(), require 'lib/é.php';`,
      );
      expect(await notebook.run(0)).toBe('42mine');
    });

    it('still stops a busy loop, and says why nothing can be typed', async () => {
      await expectInterruptKeepsVariables(lite);
      await notebook.replaceCells('var_dump(fgets(STDIN));');
      expect(await notebook.run(0)).toMatch(/Nothing can be typed here[^]*bool\(false\)/);
    });
  });

  it('has asked for nothing outside the site, and for no file that it lacks', () => {
    // JupyterLite looks for a published list of each folder, also of one that the reader made.
    expect(host.missing.filter((path) => path !== 'api/contents/lib/out/all.json')).toEqual([]);
    expect(requested.length).toBeGreaterThan(50);
    // JupyterLite's service worker answers the heartbeat itself.
    const neverSent = /^(blob|data):|^http:\/\/127.0.0.1:\d+\/api\/service-worker-heartbeat$/;
    expect(requested.filter((url) => !url.startsWith(host.url) && !neverSent.test(url))).toEqual([]);
  });
});
