// XML in a notebook. What a script can see of it is in test/cases/xml.
import { describe, expect, it } from 'vitest';
import { onScreen } from '../../support/screen.ts';
import { notebookWith } from '../../support/session.ts';

const SET_UP = `$doc = new DOMDocument; $doc->loadXML('<a><b id="1"/><c/></a>');
  $b = $doc->documentElement->firstChild; $b->setIdAttribute('id', true);
  $list = $doc->getElementsByTagName('*'); $xpath = new DOMXPath($doc);
  $writer = XMLWriter::toMemory(); $writer->startElement('w');`;
const CHANGE = `$b->parentNode->append($b, $doc->createElement('d')); $b->setAttribute('id', '2');
  simplexml_import_dom($doc)->c = 'text'; $writer->text('x'); $list->length; $xpath->query('//c | //b');
  $doc->getElementById('2'); $doc->loadXML('<other/>'); unset($b);`;
const SHOW = `echo $doc->saveXML($doc->documentElement), $list->length, $xpath->evaluate('name(//c | //b)'),
  $doc->getElementById('1') === $b ? ' same ' : ' other ', $writer->outputMemory(false);`;
const AS_SET_UP = '<a><b id="1"/><c/></a>3b same <w';

describe('a document is restored', () => {
  it('after a preview', async () => {
    const { run } = await notebookWith(SET_UP, `%whatif ${CHANGE.replaceAll('\n', '')}`);
    expect((await run(SHOW)).stdout).toBe(AS_SET_UP);
  });

  it('by a rewind', async () => {
    const { run, runAll } = onScreen({ first: SET_UP, second: CHANGE });
    await runAll();
    expect((await run('second', SHOW)).stdout).toBe(AS_SET_UP);
  });
});

describe('the magics', () => {
  it('name the list that keeps a DOMDocument', async () => {
    const { run } = await notebookWith(SET_UP, 'unset($doc);');
    expect((await run('%why #1')).text).toMatch(/\$list.*listed node/);
  });

  it('show that a node does not keep it', async () => {
    const { run } = await notebookWith(SET_UP, 'unset($list);');
    expect((await run('%refcount $doc')).facts.refcount).toBe(1);
    expect((await run('%graph $b')).text).toContain('document');
  });
});

describe('huge input', () => {
  it.each([
    'simplexml_load_string("<a>$huge</a>")',
    '(new DOMDocument)->loadHTML($huge)',
    'xml_parse(xml_parser_create(), "<a>$huge</a>", true)',
    String.raw`simplexml_load_string('<a>' . substr($huge, 0, 8000) . '</a>')->xpath('//*[//*[//*]]')`,
  ])('an interrupt stops %s', async (call) => {
    const notebook = await notebookWith('$huge = str_repeat("<b>x</b>", 2_000_000);');
    const { outcome } = await notebook.attempt(`$result = ${call};`, { interruptAfterPolls: 3 });
    expect(outcome.name).toMatch(/interrupt/i);
    const { stdout } = await notebook.run('echo isset($result) ? "set" : simplexml_load_string("<a>fine</a>");');
    expect(stdout).toBe('fine');
  });

  it('a tree of any depth is copied, searched and saved', async () => {
    const { run } = await notebookWith(`$doc = new DOMDocument; $node = $doc;
      for ($i = 0; $i < 20_000; $i++) $node = $node->appendChild($doc->createElement('a'));`);
    const { stdout } = await run(
      `echo strlen((clone $doc)->saveXML()), ' ', (new DOMXPath($doc))->evaluate('count(//a)');`,
    );
    expect(stdout).toBe(`${'<?xml version="1.0"?>\n<a/>\n'.length + 19_999 * '<a></a>'.length} 20000`);
  });
});
