import { describe, expect, it } from 'vitest';
import { NOISY, notebookWith } from '../support/session.ts';

const CLASSES = `class C { public $p; public string $s; static $it; function __construct($any = null) {}
    function n() { return 5; } function __toString() { return ''; } }
  class D {} class Sink { function __set($name, $value) {} }
  class Fails { function __construct() { throw new Exception; } }
  function make() { return new D; }`;

describe('%why gives no object a name that it never had', () => {
  it.each([
    ['$n = (new C)->n();', '$n'],
    ['$n = new C()->n();', '$n'],
    ['$n = new C instanceof C;', '$n'],
    ['$n = count([new C]);', '$n'],
    ['$n = count([new C]);', '$n[0]'],
    ['$n = (string) new C;', '$n'],
    ['$x = new C; $n = (int) ($x = null);', '$n'],
    ['$x = new C; $n = $x = 5;', '$n'],
    ['function f() { $n = new C; $n = null; } f(); $n = 5;', '$n'],
    ['try { $n = new Fails; } catch (Exception) {}', '$n'],
    ['$o = new C; $o->p = (new C)->n();', '$o->p'],
    ['$o = new C; $o->s = new C;', '$o->s'],
    ['$o = new Sink; $o->gone = new C;', '$o->gone'],
    ['$o = new Sink; $o->gone = make();', '$o->gone'],
    ['$a = [1, 2]; $i = 0; $a[$i] = new C; $a[$i] = null; $i = 1;', '$a[$i]'],
    ['C::$it = (new C)->n();', 'C::$it'],
  ])('%s %%why %s', async (code, target) => {
    const { outcome, displays } = await (await notebookWith(CLASSES, code)).attempt(`%why ${target}`);
    expect([outcome.name, displays]).toEqual(['UsageError', []]);
  });

  it('says what the variable is instead', async () => {
    expect((await (await notebookWith(CLASSES, '$n = (new C)->n();')).attempt('%why $n')).outcome.message).toMatch(
      /^\$n is 5\. /,
    );
  });
});

describe('%why finds the object that had a name', () => {
  it.each([
    [['$a = new C(new D); $a = 5;'], '$a', 'C#1'],
    [['$a = new C($keep = new D); $a = 5; $keep = 5;'], '$a', 'C#1'],
    [['$a = make(); $a = (new C)->n();'], '$a', 'D#1'],
    [['$a = new C;', '$a = make(); $a = 5;'], '$a', 'D#2'],
    [['$a = $keep = new C;', '$a = make(); $a = 5;'], '$a', 'D#2'],
    [['$a = $b = new C; $a = 1; $b = 2;'], '$a', 'C#1'],
    [['$o = new C; $o->p = make(); $o->p = null;'], '$o->p', 'D#2'],
    [['$o = new C; $keep = $o->p = new D; $o->p = null; $keep = 1;'], '$o->p', 'D#2'],
    [['$a = ["k" => make()]; unset($a["k"]);'], "$a['k']", 'D#1'],
    [['$a = [make()]; $a = [];'], '$a[0]', 'D#1'],
    [['function clear() { C::$it = null; } C::$it = make(); clear();'], 'C::$it', 'D#1'],
    [['function f() { $local = new D; } f();'], '$local', 'D#1'],
    [['for ($i = 0; $i < 500; $i++) { $a = make(); $a = $i + (new C)->n(); }'], '$a', expect.stringMatching(/^D#/)],
  ])('%j %%why %s', async (cells, target, label) => {
    expect((await (await notebookWith(CLASSES, ...cells)).run(`%why ${target}`)).facts).toMatchObject({
      target: label,
      alive: false,
    });
  });

  it('and says what the name means now', async () => {
    expect((await (await notebookWith(CLASSES, '$a = new C; $a = 5;')).run('%why $a')).text).toContain(
      '$a held it before, and is 5 now.',
    );
  });
});

describe.each(['exit;', '%shutdown --commit'])('%why after %s', (ending) => {
  const after = async (code: string) => notebookWith(NOISY, `${code}\n${ending}`);

  it.each(['$a', '#1', 'stdClass#1', '#1.1'])('tells how %s died', async (target) => {
    const { facts, text } = await (await after('$a = new stdClass;')).run(`%why ${target}`);
    expect(facts).toMatchObject({ target: 'stdClass#1', alive: false, requestEnded: true, created: 'cell 2 line 1' });
    expect(facts.chain).toEqual(['the request ended', '$a was its only holder', 'stdClass#1 freed']);
    expect(text).toContain('the request that has ended');
  });

  it('knows those that were held to the last, by any path', async () => {
    const { run } = await after(
      '$a = $b = new Noisy; $a->other = ["k" => new stdClass]; class S { static $it; } S::$it = new Noisy;',
    );
    const { allFacts } = await run('%why $b\n%why $b->other["k"]\n%why S::$it\n%why #2');
    expect(allFacts.map(({ target }) => target)).toEqual(['Noisy#1', 'stdClass#2', 'Noisy#3', 'stdClass#2']);
    expect(allFacts[0].chain.slice(0, 2)).toEqual([
      'the request ended while it was still held, with refcount 2',
      'its destructor had run',
    ]);
    expect(allFacts[1].chain.join()).not.toContain('destructor');
  });

  it('knows a destructor that never ran', async () => {
    const { run } = await after('class Quit { function __destruct() { exit; } } $all = [new Quit, new Noisy];');
    expect((await run('%why $all[1]')).facts.chain).toContain('its destructor never ran');
  });

  it('knows what died earlier in that request', async () => {
    const { run } = await after('$a = new Noisy; $a->other = new stdClass; $a->other = null;');
    expect((await run('%why $a->other')).facts.chain).toEqual(['$a->other = null, cell 2 line 1', 'stdClass#2 freed']);
  });

  it('prefers the new request, and forgets the old one at a reset', async () => {
    const { run, attempt } = await after('$a = new Noisy; $b = new Noisy; $c = new Noisy;');
    expect((await run('$a = new stdClass; $b = 5;\n%why $a\n%why #1')).allFacts).toMatchObject([
      { alive: true },
      { alive: true },
    ]);
    expect((await attempt('%why $b')).outcome.message).toMatch(/^\$b is 5/);
    expect((await attempt('%why #9')).outcome.message).toContain('in this request or the one before');
    expect((await attempt('%reset\n%why $c')).outcome.message).toContain('$c is not set');
  });
});
