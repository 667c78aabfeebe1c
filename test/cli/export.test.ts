import { appendFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import MarkdownIt from 'markdown-it';
import { chromium } from 'playwright-core';
import { describe, expect, it, onTestFinished } from 'vitest';
import { quietChromium } from '../../tools/support/jupyterlab.mjs';
import { describeWith } from '../support/needs.ts';
import { readNotebook, writeTestNotebook } from '../support/notebooks.ts';
import { root, scratchFolder } from '../support/paths.ts';
import { run, runDtor } from '../support/processes.ts';
import { NOISY, openNotebook } from '../support/session.ts';

const PIXEL = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==';
const RELEASED = join(root, 'test/cli/fixtures/format-1.ipynb');
const text = (source: string, more = {}) => ({ cell_type: 'markdown', source, ...more });
const display = (data: object) => ({ output_type: 'display_data', metadata: {}, data });

async function exported(notebook: string, ending: string, ...options: string[]) {
  const path = join(scratchFolder(), `out.${ending}`);
  const { status, stderr } = await runDtor(['export', notebook, '-o', path, ...options]);
  expect(status, stderr).toBe(0);
  return { path, stderr, content: readFileSync(path, 'utf8') };
}

/** Cells with the outputs that dtor gives them. */
async function executed(...sources: string[]) {
  const { attempt } = openNotebook();
  const cells = [];
  for (const source of sources) {
    const { outputs, outcome } = await attempt(source);
    const stored = outputs.map(({ kind, ...rest }) =>
      kind === 'stream' ? { output_type: kind, ...rest } : display(rest.data),
    );
    const error = { output_type: 'error', ename: outcome.name, evalue: outcome.message, traceback: outcome.traceback };
    cells.push({ source, outputs: outcome.status === 'ok' ? stored : [...stored, error] });
  }
  return cells;
}

const MARKUP = `<script>window.ran = 1</script><img src="missing.png" onerror="window.ran = 1">
<iframe src="frame.html"></iframe><style>body { display: none }</style><a href="javascript:window.ran=1">link</a>
<div style="background: url(back.png)" data-facts='{}'>kept</div><meta http-equiv="refresh" content="0;url=away.html">`;

function hostileNotebook(): string {
  const boxes = [{ id: 'a', kind: 'object', label: `"]'</script>${MARKUP}`, rows: [{ arrow: { to: 'none' } }] }, null];
  const facts = { pictures: [{ boxes }, 7] };
  return writeTestNotebook([
    text(`# </title>${MARKUP}\n\n[a](javascript:window.ran=1)`),
    text('[b]: javascript:window.ran=1'),
    text('```\nleft open'),
    text('<!-- left open'),
    {
      source: `echo "\n\`\`\`\n</code></pre>${MARKUP}";`,
      outputs: [
        { output_type: 'stream', name: 'stdout', text: `\`\`\`\`\n${MARKUP}\x1b[31m` },
        display({ 'text/html': MARKUP }),
        display({ 'text/markdown': MARKUP }),
        display({ 'image/svg+xml': '<svg xmlns="http://www.w3.org/2000/svg" onload="window.ran = 1"/>' }),
        display({ 'application/javascript': 'window.ran = 1' }),
        display({ 'text/html': MARKUP, 'text/plain': 'a report', 'application/vnd.dtor+json': facts }),
        { output_type: 'error', traceback: [MARKUP, {}] },
        { output_type: 'display_data', data: 7 },
      ],
    },
    text('The last cell'),
  ]);
}

describeWith(['chromium'], 'an exported page', (executablePath) => {
  it('reads with scripts off, can be explored with them, and lets a notebook neither run nor fetch', async () => {
    const cells = await executed(NOISY, '$a = new Noisy; $a->other = new Noisy;\n%graph', '%shutdown');
    const pages = await Promise.all(
      [writeTestNotebook([text('# A *lesson*'), ...cells]), hostileNotebook()].map((each) => exported(each, 'html')),
    );
    const [lesson, hostile] = pages.map(({ path }) => pathToFileURL(path).href);
    const browser = await chromium.launch({ executablePath, args: quietChromium });
    onTestFinished(() => browser.close());

    const still = await browser.newPage({ javaScriptEnabled: false, colorScheme: 'dark' });
    await still.goto(lesson);
    expect(await still.locator('h1 em').textContent()).toBe('lesson');
    expect(await still.locator('.hljs-keyword').first().textContent()).toBe('class');
    expect(await still.locator('img[alt^="Heap diagram"]:visible').count()).toBe(2);

    const page = await browser.newPage();
    const requests: string[] = [];
    const refusals: string[] = [];
    page.on('request', (request) => requests.push(request.url()));
    page.on('console', (message) => /Content Security/.test(message.text()) && refusals.push(message.text()));
    await page.goto(lesson);
    expect(await page.locator('.dtor-player').count()).toBe(1);
    await page.goto(hostile);
    expect(await page.evaluate('window.ran')).toBeUndefined();
    expect(await page.locator('main :is(script, iframe, style, meta, [onerror], [href^=java])').count()).toBe(0);
    expect(await page.getByText('The last cell').isVisible()).toBe(true);
    expect(requests.filter((url) => !url.startsWith('data:'))).toEqual([lesson, hostile]);
    // The policy is only the second guard.
    expect(refusals).toEqual([]);
  });
});

describe.concurrent('dtor export', () => {
  it('holds attachments and the images beside the notebook, but none from elsewhere', async () => {
    const source = '![a](attachment:a.png) ![b](in%20here.png) ![c](../out.png) ![d](.hidden.png)';
    const first = writeTestNotebook([text(source, { attachments: { 'a.png': { 'image/png': PIXEL } } })]);
    const folder = join(dirname(first), 'inner');
    mkdirSync(folder);
    writeFileSync(join(folder, 'a.ipynb'), readFileSync(first));
    for (const name of ['in here.png', '../out.png', '.hidden.png']) writeFileSync(join(folder, name), PIXEL, 'base64');
    const { content } = await exported(join(folder, 'a.ipynb'), 'html');
    expect(content.match(/(?<=<img alt=")\w/g)).toEqual(['a', 'b']);
    expect(content).toContain('<a href="../out.png">[image: c]</a>');
  });

  it('has every report of a notebook from version 0.1.0', async () => {
    const [page, post] = await Promise.all([exported(RELEASED, 'html'), exported(RELEASED, 'md')]);
    const reports = readNotebook(RELEASED).cells.flatMap(({ outputs = [] }: any) =>
      outputs.flatMap(({ data }: any) => data ?? []),
    );
    for (const data of reports) expect(post.content).toContain([data['text/plain']].flat().join(''));
    const pictures = reports.flatMap(
      (data: any) =>
        [data['text/html'] ?? '']
          .flat()
          .join('')
          .match(/src="[^"]*"/g) ?? [],
    );
    expect(pictures).not.toEqual([]);
    for (const picture of pictures) expect(page.content).toContain(picture);
  });

  it('.md has the text as it was written, the reports as text, and the pictures in Mermaid', async () => {
    const source = '# Title\n\n| a |\n|:-:|\n| `<b>` |\n\n<details>\n\n*More* ![x](x.png)\n\n</details>';
    const cells = await executed(`${NOISY} $a = new Noisy; echo 1;`, '%shutdown');
    const { content } = await exported(writeTestNotebook([text(source), ...cells]), 'md');
    expect(content.startsWith(`${source}\n\n\`\`\`php\nclass Noisy`)).toBe(true);
    expect(content).toMatch(/```text\nIf the script ended now[^`]*```\n\n```mermaid\nflowchart LR\n.*Noisy#35;1/);
  });

  it('.md gives a renderer nothing that runs, and no cell swallows the next', async () => {
    const renderer = new MarkdownIt({ html: true });
    renderer.validateLink = () => true;
    const html = renderer.render(`${(await exported(hostileNotebook(), 'md')).content}\n\n[b]`);
    expect(html).not.toMatch(/<(?:script|iframe|style|meta|[^<>]*(?:onerror|javascript:))/);
    expect(html).toContain('<p>The last cell</p>');
    expect(html).not.toContain('\x1b');
  });

  it('.php is what %export writes, and making it runs nothing', async () => {
    const made = join(scratchFolder(), 'made');
    const sources = [
      `namespace App; use ArrayObject as Bag; ${NOISY} class Sub extends \\ArrayObject {} echo "first";`,
      'exit;',
      '$a = new Noisy("é"); $bag = new Bag([$a])\n',
      '%graph\n%time $b = new Sub;\n%gc --commit',
      'if (',
      'isset(1 + 1);',
      `%%trace\ntouch('${made}');`,
      'throw new \\Exception;',
      'echo "never";',
    ];
    const cells = await executed(...sources, '%export');
    const expected = cells.pop()!.outputs[0].data['application/vnd.dtor+json'].script;
    const notebook = writeTestNotebook(cells);
    rmSync(made);
    const { content, stderr } = await exported(notebook, 'php');
    expect(content.replace(/ Checksum: \w+\.|\/\/ The notebook has 2 requests.*\n/g, '')).toBe(expected);
    expect(stderr).toContain('This is number 2, from cell 3');
    expect(existsSync(made)).toBe(false);
    expect((await exported(notebook, 'php', '--request', '1')).content).toContain('echo "first";');
  });

  it.each(['html', 'md', 'php'])('replaces only an untouched .%s of its own', async (ending) => {
    const { path } = await exported(writeTestNotebook(['echo "é";']), ending);
    const again = (...options: string[]) => runDtor(['export', writeTestNotebook(['echo 2;']), '-o', path, ...options]);
    expect((await again()).status).toBe(0);
    appendFileSync(path, 'mine');
    expect(await again()).toMatchObject({ status: 1, stderr: expect.stringContaining('has been edited') });
    expect(readFileSync(path, 'utf8')).toContain('mine');
    if (ending !== 'md') return;
    writeFileSync(path, 'mine');
    expect((await again()).stderr).toContain('is not an earlier export');
    expect((await again('--force')).status).toBe(0);
  });

  it.each([
    [['nowhere.ipynb', '-o', 'a.md'], /nowhere.ipynb: cannot read it: no such file/],
    [[RELEASED, '-o', 'a.pdf'], /\.html, \.md or \.php/],
  ])('refuses %j', async (args, message) => {
    expect((await runDtor(['export', ...args], { cwd: scratchFolder() })).stderr).toMatch(message);
  });
});

describeWith(['php8.5'], 'an exported script', (php) => {
  it('runs on PHP, from a notebook that was never run', async () => {
    const { path } = await exported(writeTestNotebook([NOISY, '$a = new Noisy', '%shutdown\necho "end\\n";']), 'php');
    expect((await run(php, ['-n', path])).stdout).toBe('end\ngone: it\n');
  });
});
