import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { audit } from '../../dist/engine.js';
import { notebookWith } from '../support/session.ts';

let session: any;
beforeAll(async () => {
  ({ session } = await notebookWith(`
    class Repo {
      const LIMIT = 5;
      static $shared;
      public $rows = ['first' => 1];
      function __construct(public ?Repo $inner = null) {}
      /** Finds one. */
      function find(int $id, $default = null): ?array {}
      static function make() {}
      function __get($name) { throw new Error('user code ran'); }
    }
    function helper(string $text) {}
    $repo = new Repo(new Repo); $alias = $repo; $größe = 1;`));
});

describe('completion', () => {
  it.each([
    ['$re', ['$repo']],
    ['echo "😀", $grö', ['$größe']],
    ['$fresh = 1; $fr', ['$fresh']],
    ['$repo->', ['find', 'inner', 'make', 'rows']],
    ['$repo->inner?->fi', ['find']],
    ['$repo->missing->', []],
    ["$repo->rows['f", ["'first'"]],
    ['$repo->rows["f', ['"first"']],
    ['include "', []],
    ['%%compare 8', ['8.0', '8.1', '8.2', '8.3', '8.4', '8.5']],
    ['Repo::', ['$shared', 'LIMIT', 'class', 'make']],
    ['new Rep', ['Repo']],
    ['new WeakR', ['WeakReference']],
    ['\\str_repe', ['str_repeat']],
    ['helpe', ['helper']],
    ['Dtor\\gr', ['Dtor\\graph', 'Dtor\\growth']],
    ['PHP_EO', ['PHP_EOL']],
    ['// str_repe', []],
    ['1;\n%refc', ['%refcount']],
    ['%%t', ['%%time', '%%trace']],
    ['%pinfo str_repe', ['str_repeat']],
    ['%time helpe', ['helper']],
    ['%%markdown\nhelpe', []],
    ['%shutdown --a', ['--after']],
    ['%shutdown --after ex', ['exception', 'exit']],
    ['%gc(', []],
    ['  %gc(', []],
    ['%trace o', ['off', 'on']],
    ['%refcount $repo->in', ['inner']],
  ])('of %j', (code, expected) => {
    const { matches, start, end } = session.complete(`${code} rest`, code.length);
    expect(matches.map(({ text }: any) => text)).toEqual(expected);
    expect(end).toBe(code.length);
    for (const text of expected) expect(text.startsWith(code.slice(start))).toBe(true);
  });
});

describe('inspection', () => {
  it.each([
    ['str_rep|eat("a", 2)', 'str_repeat(string $string, int $times): string'],
    ['str_repeat(trim("a"), |', 'str_repeat(string $string'],
    ['helper|', 'helper(string $text)'],
    ['$repo->fi|nd()', '/** Finds one. */\nRepo::find(int $id, $default = null): ?array'],
    ['new Rep|o', 'public function find(int $id'],
    ['$re|po', 'refcount 2'],
    ['$repo->rows|', "$repo->rows = ['first' => 1]"],
    ['%shut|down', '--after exit|exception|fatal'],
  ])('of %j', (marked, expected) => {
    expect(session.inspect(marked.replace('|', ''), marked.indexOf('|'))['text/plain']).toContain(expected);
  });

  it.each(['', '$unknown', '$repo->missing', 'nothing'])('finds nothing in %j', (code) => {
    expect(session.inspect(code, code.length)).toBeNull();
  });
});

describe('completeness', () => {
  it.each([
    ['', 'complete'],
    ['1', 'complete'],
    ['echo 1;', 'complete'],
    ['%who', 'complete'],
    ['%%trace\n1;\n', 'complete'],
    ['function f() {', 'incomplete'],
    ['echo "open', 'incomplete'],
    ['1 +', 'incomplete'],
    ['if (true)', 'incomplete'],
    ['/* open', 'incomplete'],
    ['%%trace', 'incomplete'],
    ['%%trace\n', 'incomplete'],
    ['%%time\n1;', 'incomplete'],
    ['%%time\n1;\n%who\n', 'complete'],
    ["%%markdown\nIt's {", 'incomplete'],
    ["%%markdown\nIt's {\n", 'complete'],
    ['$repo?', 'complete'],
    ['%%time?', 'complete'],
    ['$repo ?', 'incomplete'],
    ['$x = $repo?', 'incomplete'],
    ['1 +* 2;', 'invalid'],
    ['}', 'invalid'],
  ])('%j is %s', (code, status) => {
    expect(session.isComplete(code).status).toBe(status);
  });

  it('indents by the open brackets', () => {
    expect(session.isComplete('class A {\n  function f() {').indent).toBe('        ');
  });
});

describe('any position of any text', () => {
  const fragments = [
    ...`%gc %why %%compare %%trace %shutdown %help %whatif %php %export %%time %%html %load ? ?? %% % -- --after
      --constructor --__proto__ constructor $repo $alias $größe $GLOBALS $this $ $$ #1 #0 #99999999999999999999 -> ?->
      :: Repo self static LIMIT $shared rows inner find helper new class function Closure PHP_EOL STDIN namespace \\ (
      ) [ ] { } \${ {$ ['first'] ["\\u{110000}"] [09] [-1] ' " \` <<<T T; /* */ // # #[ ; , : ... <?php <?= ?> <p>
      __halt_compiler(); \`\`\` >>> 0x 1e 1_ 😀 é`.split(/\s+/),
    'php > ',
    '> ',
    ' ',
    ' ',
    '\n',
    '\n',
    '\r',
    '\r\n',
    '\t',
    '\f',
    '\0',
    '\u00a0',
    '\u2028',
    '\ufeff',
    '\ud83d',
  ];
  const texts = fc.array(
    fc.oneof({ arbitrary: fc.constantFrom(...fragments), weight: 12 }, fc.string({ maxLength: 2 })),
  );

  it('is answered by complete, inspect and is_complete', () => {
    fc.assert(
      fc.property(
        texts.map((parts) => parts.join('')),
        (text) => {
          for (let cursor = 0; cursor <= text.length; cursor++) {
            const { start, end } = session.complete(text, cursor);
            expect([start >= 0 && start <= cursor, end]).toEqual([true, cursor]);
            expect(session.inspect(text, cursor)?.['text/plain']).not.toBe('');
            expect(session.isComplete(text.slice(0, cursor)).status).toMatch(/^(?:complete|incomplete|invalid)$/);
          }
        },
      ),
      { seed: 17, numRuns: 150 },
    );
    expect(audit()).toEqual([]);
  });
});
