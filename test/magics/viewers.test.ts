// Reports where the viewer or Graphviz does less than JupyterLab does.
import { expect, it, vi } from 'vitest';
import type { Diagram } from '../../kernel/inspect/diagram.ts';
import { reportHtml } from '../../kernel/render/html.ts';
import { loadGraphviz } from '../../kernel/render/svg.ts';
import { FACTS, notebookWith } from '../support/session.ts';

// The real Graphviz, but for the next few layouts. Which graphs it gives up on changes with its version.
const failures = vi.hoisted(() => ({ left: 0 }));
vi.mock('@viz-js/viz', async (original) => {
  const viz = await (await original<typeof import('@viz-js/viz')>()).instance();
  const render = (dot: string, options: object) => viz.render(failures.left-- > 0 ? 'digraph {' : dot, options);
  return { instance: async () => ({ render }) };
});

it('offers converters no image to choose in place of the report', async () => {
  const { displays } = await (await notebookWith('$a = new stdClass;')).run('%graph\n%why $a\n%whatif unset($a)');
  for (const data of displays) expect(Object.keys(data)).toEqual(['text/plain', 'text/html', FACTS]);
  expect(displays).toHaveLength(3);
});

it("keeps a trace's columns without styles", async () => {
  const { html } = await (await notebookWith()).run('%%trace\n$a = new stdClass;\n$b = $a;');
  const lines = /<pre[^>]*>([^]*?)<\/pre>/
    .exec(html)![1]
    .replace(/<[^>]*>/g, '')
    .split('\n');
  expect(lines).toEqual([
    expect.stringMatching(/^line 2 {9}stdClass#1 {7}created/),
    expect.stringMatching(/^line 3 {9}stdClass#1 {7}1 → 2/),
  ]);
});

async function pictureAfter(failedLayouts: number): Promise<string> {
  const plain = {
    refcount: 1,
    hiddenRows: 0,
    garbage: false,
    destructed: false,
    inCycle: false,
    isTarget: false,
    notes: [],
  };
  const rows = [{ label: 'next', arrow: { to: '#2', weak: false, inCycle: false } }];
  const diagram: Diagram = {
    boxes: [
      { ...plain, id: '#1', kind: 'object', label: 'A#1', rows },
      { ...plain, id: '#2', kind: 'object', label: 'B#2', rows: [] },
    ],
    leftOut: [],
  };
  await loadGraphviz();
  failures.left = failedLayouts;
  return reportHtml([{ kind: 'picture', diagram, legend: false }]);
}

it('tries a simpler layout when Graphviz gives up', async () => {
  const html = await pictureAfter(1);
  expect(html).not.toBe(await pictureAfter(0));
  expect(atob(/base64,([^"]*)/.exec(html)![1])).toMatch(/A#1[^]*next[^]*B#2/);
});

it('says so, and gives the picture as text, when that fails too', async () => {
  expect(await pictureAfter(2)).toMatch(/Graphviz could not lay out this picture[^]*<pre[^]*A#1[^]*B#2/);
});
