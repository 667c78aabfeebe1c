import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { describe, expect, it } from 'vitest';
import { FACTS_BY_MAGIC } from '../../kernel/inspect/facts.ts';
import { diffOutputs } from '../../kernel/node/notebook/comparison.ts';
import { factsSchema } from '../../tools/facts/schema.ts';
import { expectDeclared, FACTS, publishedSchema, schemaErrorsIn, storedFacts } from '../support/facts.ts';
import { root } from '../support/paths.ts';
import { notebookWith, openNotebook } from '../support/session.ts';

describe('the published schema', () => {
  it('is what `npm run docs:facts` writes', () => {
    expect(publishedSchema).toBe(factsSchema());
  });

  it('is a JSON Schema', () => {
    expect(new Ajv2020().validateSchema(JSON.parse(publishedSchema))).toBe(true);
  });

  it.each(readdirSync(join(root, 'notebooks')).filter((name) => name.endsWith('.ipynb')))('fits %s', (name) => {
    const stored = storedFacts(join(root, 'notebooks', name));
    expect(stored).not.toEqual([]);
    stored.forEach(expectDeclared);
  });

  it('fits facts that were stored with no magic and no format', () => {
    const stored = storedFacts(join(root, 'test/cli/fixtures/format-1.ipynb'));
    expect(stored.filter((facts) => 'magic' in facts || 'format' in facts)).toEqual([]);
    expect(new Set(stored.map(schemaErrorsIn))).toEqual(new Set([null]));
  });

  it('fits what each magic of version 0.1.0 answered', () => {
    const stored = JSON.parse(readFileSync(join(root, 'test/magics/fixtures/facts-0.1.0.json'), 'utf8'));
    expect(new Set(stored.map(schemaErrorsIn))).toEqual(new Set([null]));
  });

  it('fits the example in docs/facts.md, which is what dtor answers', async () => {
    const page = readFileSync(join(root, 'docs/facts.md'), 'utf8');
    const [, code, json] = /```php\n([^`]*)```\s*```json\n([^`]*)```/.exec(page)!;
    expect((await openNotebook().run(code)).facts).toEqual(JSON.parse(json));
  });

  it.each([
    { magic: '%php', format: 1, version: '8.5', later: true },
    { magic: '%later', format: 1, anything: [] },
  ])('allows what a later version may add: %j', (facts) => {
    expect(schemaErrorsIn(facts)).toBeNull();
  });

  it.each([
    {},
    { version: 8.5 },
    { magic: '%who', version: '8.5' },
    { magic: '%php', format: 2, version: '8.5' },
    { magic: '%refcount', target: '$a', refcount: 1, holders: [{ path: '$a' }] },
  ])('refuses %j', (facts) => {
    expect(schemaErrorsIn(facts)).not.toBeNull();
  });

  it('costs the kernel nothing: zod is in none of its bundles', () => {
    // The views run in a page, where they check stored facts with it.
    const bundles = readdirSync(join(root, 'dist')).filter((name) => /\.c?js$/.test(name) && name !== 'views.js');
    expect(bundles.filter((name) => readFileSync(join(root, 'dist', name), 'utf8').includes('ZodError'))).toEqual([]);
  });
});

// The session of the tests checks all facts against the schema, so also those of docs/magics.md.
it.each(Object.keys(FACTS_BY_MAGIC))('the example of %s has facts that name it', async (name) => {
  const { run } = openNotebook();
  const pages = (await run(`%help ${name}`)).text.split(/^(?=%)/m);
  const page = pages.find((each) => each.split(/\s/)[0] === name)!;
  const { allFacts } = await run(page.split('Example:\n')[1].replace(/^ {2}/gm, ''));
  expect(allFacts.map(({ magic }) => magic)).toContain(name);
});

describe('a uid', () => {
  const uidsOf = ({ nodes }: any, kind = 'object') =>
    nodes.filter((node: any) => node.kind === kind).map(({ uid }: any) => uid);
  const REUSE = '$kept = new stdClass;\n$a = new stdClass;\n%graph\nunset($a);\n$a = new stdClass;\n%graph';

  it('stays with its object, and does not pass on with the handle', async () => {
    const { run } = openNotebook();
    const { allFacts } = await run(REUSE);
    expect(allFacts.map((facts) => uidsOf(facts))).toEqual([
      ['#1.1', '#2.1'],
      ['#1.1', '#2.2'],
    ]);
    expect((await run('%why #2.1')).facts.alive).toBe(false);
    expect((await run('%why #2.2')).facts.alive).toBe(true);
  });

  it('is the same when the code runs again, whatever has looked in between', async () => {
    const { run } = openNotebook();
    const { facts } = await run(REUSE);
    const looked = REUSE.replace('%graph', '%whatif $a = null; $a = new stdClass; $a = null\n%shutdown');
    expect((await run(`%reset\n${looked}`)).facts.nodes).toEqual(facts.nodes);
  });

  it('counts an object that the collector freed', async () => {
    const { run } = await notebookWith('$a = new stdClass; $a->a = $a; unset($a); gc_collect_cycles();');
    expect(uidsOf((await run('$a = new stdClass;\n%graph')).facts)).toEqual(['#1.2']);
  });

  it('is in each step, and in a picture from inside a destructor', async () => {
    const { run } = await notebookWith('class D { function __destruct() { Dtor\\graph(); } }');
    const { allFacts } = await run('%%step\n$a = new D;\n$a = null;\n$a = new D;');
    expect(uidsOf(allFacts[0])).toEqual(['#1.1']);
    expect(allFacts[1].steps.map((step: any) => uidsOf(step))).toEqual([['#1.1'], [], ['#1.2']]);
  });

  it('is on every node, and follows a resource', async () => {
    const { run } = await notebookWith('$list = [new stdClass]; $same = &$list; $f = fopen("php://memory", "r");');
    const [whole, part] = (await run('%graph\n%graph $f')).allFacts;
    expect(new Set(whole.nodes.map(({ uid }: any) => uid)).size).toBe(whole.nodes.length);
    expect(uidsOf(part, 'resource')).toEqual(uidsOf(whole, 'resource'));
  });

  it('does not count in --check', () => {
    const shown = (node: object) => [{ output_type: 'display_data', data: { [FACTS]: { nodes: [node] } } }];
    expect(diffOutputs(shown({ id: '#1', uid: '#1.3' }), shown({ id: '#1', uid: '#1.1' }), '/')).toBeNull();
    expect(diffOutputs(shown({ id: '#2', uid: '#2.1' }), shown({ id: '#1', uid: '#1.1' }), '/')).not.toBeNull();
  });
});
