// The session in a Web Worker of real Chromium, from a plain server with no special headers.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { bundleForBrowser } from '../../tools/browser-bundle.mjs';
import { quietChromium } from '../../tools/support/jupyterlab.mjs';
import { describeWith } from '../support/needs.ts';
import { FACTS, NOISY, openNotebook } from '../support/session.ts';

const IN_MEMORY = { outdir: 'unwritten', write: false };

it('bundles the dispatcher for a browser', async () => {
  const { outputFiles } = await bundleForBrowser({ dispatcher: 'kernel/jupyter/dispatcher.ts' }, IN_MEMORY);
  expect(outputFiles![0].text).toContain('execute_request');
});

describeWith(['chromium'], 'the session in a Web Worker', (executablePath) => {
  const scripts = new Map<string, Uint8Array>();
  const server = createServer(({ url }, response) => {
    const script = scripts.get(url!);
    response.writeHead(script !== undefined || url === '/' ? 200 : 404, {
      'Content-Type': script === undefined ? 'text/html' : 'text/javascript',
    });
    response.end(script);
  });
  let browser: Browser;
  let page: Page;

  beforeAll(async () => {
    const { outputFiles } = await bundleForBrowser({ worker: 'kernel/browser/worker.ts' }, IN_MEMORY);
    for (const { path, contents } of outputFiles!) scripts.set(path.split(IN_MEMORY.outdir)[1], contents);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    browser = await chromium.launch({ executablePath, args: quietChromium });
    page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  });

  afterAll(async () => {
    await browser?.close();
    server.close();
  });

  /** Starts a new worker in place of the last, and returns a function that runs a cell in it. */
  async function openWorker() {
    await page.evaluate(() => {
      (window as any).worker?.terminate();
      (window as any).worker = new Worker('/worker.js', { type: 'module' });
    });
    let cellNumber = 0;
    return async (code: string) => {
      const { outcome, outputs } = await page.evaluate(
        (call) =>
          new Promise<{ outcome: any; outputs: any[] }>((resolve, reject) => {
            const worker: Worker = (window as any).worker;
            const outputs: any[] = [];
            worker.onerror = ({ message }) => reject(new Error(message));
            worker.onmessage = ({ data }) => {
              if (data.kind === 'output') outputs.push(data.output);
              else if (data.kind === 'returned') resolve({ outcome: data.value, outputs });
              else reject(new Error(data.stack));
            };
            worker.postMessage(call);
          }),
        { method: 'execute', code, cellNumber: ++cellNumber },
      );
      const stdout = outputs.map(({ text = '' }) => text).join('');
      return { outcome, outputs, stdout, data: outputs.at(-1)?.data };
    };
  }

  it('runs cells and magics to the same outputs as on Node', async () => {
    const [run, desktop] = [await openWorker(), openNotebook()];
    const cells = [
      `${NOISY}\n$a = new Noisy('é'); $a->other = new Noisy('b'); var_dump(PHP_INT_MAX, 9223372036854775808);`,
      '%graph',
      '%whatif unset($a)',
      '$a = null;\n%why #2',
      "%%compare 7.4 8.5\nvar_dump(0 == 'a'); [1, 2]",
      '%shutdown',
    ];
    const results = [];
    for (const code of cells) {
      const { outcome, outputs } = await desktop.run(code);
      results.push(await run(code));
      expect({ outcome: results.at(-1)!.outcome, outputs: results.at(-1)!.outputs }).toEqual({ outcome, outputs });
    }
    expect(results[1].data['text/html']).toContain('data:image/svg+xml');
    expect(results[3].stdout).toBe('gone: é\ngone: b\n');
  });

  it('has files, which a preview leaves alone', async () => {
    const run = await openWorker();
    await run(`mkdir('lib'); file_put_contents('lib/a.php', '<?php return 4');
      file_put_contents('lib/a.php', '2;', FILE_APPEND); $log = fopen('log', 'w+'); fwrite($log, 'kept');`);
    const { data } = await run(`%whatif fwrite($log, '!'); unlink('lib/a.php'); echo file_get_contents('log')`);
    expect(data['text/plain']).toContain('kept!');
    expect((await run('%export out.php')).outcome).toEqual({ status: 'ok' });
    const { stdout } = await run(`echo require 'lib/a.php', file_get_contents('log'), implode(' ', glob('*'));`);
    expect(stdout).toBe('42keptlib log out.php');
  });

  it('loads SQLite on first use, and keeps a database in its files', async () => {
    const run = await openWorker();
    await run(`$db = new PDO('sqlite:a.db'); $db->exec('create table t (a); insert into t values (42)');`);
    await run(`%whatif $db->exec('delete from t')`);
    const { stdout } = await run(`echo (new PDO('sqlite:a.db'))->query('select a from t')->fetchColumn();`);
    expect(stdout).toBe('42');
  });

  it('sleeps without SharedArrayBuffer', async () => {
    expect(await page.evaluate(() => typeof SharedArrayBuffer)).toBe('undefined');
    const run = await openWorker();
    const { stdout } = await run('$start = microtime(true); usleep(50000); var_dump(microtime(true) - $start > 0.04);');
    expect(stdout).toBe('bool(true)\n');
  });

  it('says that %verify needs a real php', async () => {
    const run = await openWorker();
    const { data } = await run('echo 1;\n%verify');
    expect(data['text/plain']).toContain('needs a real php');
    expect(data[FACTS]).toMatchObject({ agrees: null, hasPhp: false });
  });

  it("ends endless recursion in PHP's error, and keeps the variables", async () => {
    const run = await openWorker();
    await run(`$kept = 'kept';
      function sorting() { $a = [2, 1]; usort($a, fn() => sorting()); }
      function replacing() { preg_replace_callback('/a/', fn() => replacing(), 'a'); }
      function down($n, $then) { return $n ? down($n - 1, $then) : $then(); }
      function both() { down(450, fn() => array_map(fn() => both(), [1])); }
      function yielding() { foreach (yielding() as $each) yield $each; }
      class Heir { function __destruct() { new Heir; } }
      class Text { function __toString() { return sprintf('%s', new Text); } }
      class Json implements JsonSerializable { function jsonSerialize(): mixed { return json_encode([new Json]); } }`);
    for (const code of ['sorting()', 'replacing()', 'both()', 'echo new Text', 'json_encode(new Json)', 'new Heir;']) {
      expect((await run(code)).outcome.message, code).toContain('Maximum call stack size');
    }
    for (const code of ['down(-1, null)', 'iterator_to_array(yielding())']) {
      expect((await run(code)).outcome.message, code).toContain('Allowed memory size');
    }
    expect((await run('echo down(50000, fn() => $kept);')).stdout).toBe('kept');
  });

  it('loads the parsers of XML and HTML on first use', async () => {
    const run = await openWorker();
    const { stdout } = await run(`$page = new DOMDocument; $page->loadHTML('<p>a&amp;b');
      echo simplexml_load_string($page->saveXML())->body->p;`);
    expect(stdout).toBe('a&b');
  });

  it('stops a flood of output', async () => {
    const run = await openWorker();
    const { outcome, stdout } = await run("while (true) echo str_repeat('é', 50001);");
    expect(outcome.message).toContain('Allowed output for one cell exhausted');
    expect(stdout.length).toBe(1_000_000);
  });
});
