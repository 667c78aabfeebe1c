import { describe, expect, it } from 'vitest';
import { NOISY, notebookWith, openNotebook } from '../support/session.ts';

describe('one script in one request', () => {
  it('keeps a global in its place across unset, and puts run-time globals last', async () => {
    const { run } = await notebookWith(
      NOISY,
      '$a = 1; $GLOBALS["late"] = new Noisy("late");',
      '$b = new Noisy("b"); unset($a);',
    );
    await run('$a = new Noisy("a");');
    expect((await run('%shutdown')).facts.output).toBe('gone: late\ngone: b\ngone: a\n');
  });

  it('carries namespace, use and declare on', async () => {
    const { run, attempt } = await notebookWith(
      'declare(strict_types=1);',
      'namespace App; use ArrayObject as Bag;',
      'class Job {}',
    );
    expect((await run('echo Job::class, " ", Bag::class;')).stdout).toBe('App\\Job ArrayObject');
    expect((await attempt('strlen(1);')).outcome.name).toBe('TypeError');
  });

  it('records the pieces of PHP of each request', async () => {
    const { session, attempt } = await notebookWith('$a = 1;\n%who\n$b = 2;', '%whatif $c = 3');
    await attempt('throw new Error;');
    await attempt('%reset\n1');
    expect(
      session.workspace.transcripts.map(({ pieces }: any) =>
        pieces.map(({ cell, line, outcome }: any) => [cell, line, outcome]),
      ),
    ).toEqual([
      [
        [1, 1, 'ok'],
        [1, 3, 'ok'],
        [3, 1, 'exception'],
      ],
      [[4, 2, 'ok']],
    ]);
  });
});

describe('the text of a cell', () => {
  it.each([
    ['echo __LINE__', '1'],
    ['<?php\necho __LINE__;', '2'],
    ['<?php echo __LINE__ ?>', '1'],
    ['<?= __LINE__ ?>', '1'],
    ['echo 1 // no semicolon', '1'],
    ['\ufeff<?php\r\n\r\necho __LINE__, "é";\r\n', '3é'],
    ['```php\n<?php\necho __LINE__;\n```', '3'],
    ['php > function f() {\nphp {   return __LINE__;\nphp { }\nphp > echo f();\n2', '2'],
    ['Interactive shell\n\nphp > var_dump([]);\narray(0) {\n}\nphp > echo __LINE__;', 'array(0) {\n}\n6'],
    ['>>> $a = 1\n=> 1\n>>> if ($a) {\n... echo __LINE__;\n... }', '4'],
    ['> $a = 5 // five\n= 5\n\n> echo $a, __LINE__', '54'],
    ['echo "\nphp > kept";', '\nphp > kept'],
  ])('%j prints %j', async (code, printed) => {
    expect((await openNotebook().run(code)).stdout).toBe(printed);
  });

  it.each([
    ['$a = 1;\necho\u00a0$a;', /Line 2 has a no-break space \(U\+00A0\)/],
    ['echo “hello world”;', /Line 1 has a curly quote \(U\+201C\)/],
    ['echo ‘a’;', /curly quote \(U\+2018\)/],
  ])('names the lookalike in %j', async (code, message) => {
    expect((await openNotebook().attempt(code)).outcome.message).toMatch(message);
  });

  it('does not blame a lookalike inside a string', async () => {
    expect((await openNotebook().attempt('echo "“a”" 1;')).outcome.message).not.toMatch(/curly/);
  });

  it('gives positions by cell, and the working folder as __DIR__', async () => {
    const { run } = await notebookWith('1', '2');
    expect((await run('%who\necho __FILE__, ":", __LINE__, ":", __DIR__;')).stdout).toBe(`cell 3:2:${process.cwd()}`);
  });

  it('joins a character whose bytes are printed apart', async () => {
    expect((await openNotebook().run('echo "\\xc3"; echo "\\xa9";')).stdout).toBe('é');
  });
});

describe('magics among PHP', () => {
  it('run in order', async () => {
    const { allFacts } = await openNotebook().run(
      '$a = new stdClass;\n%refcount $a\n$b = $a; // "\n  %refcount #1 // it\'s two\n',
    );
    expect(allFacts.map(({ refcount }) => refcount)).toEqual([1, 2]);
  });

  it.each([
    ['echo "a;\n%who\n";', 'a;\n%who\n'],
    ['echo <<<T\n;\n%who\nT;', ';\n%who'],
    ['/*;\n%who\n*/ echo 1;', '1'],
    ['const who = 4; echo 7\n%who;', '3'],
    ['const who = 4; echo match (1) { 1 => 7 }\n%who;', '3'],
    ['?>;\n%who', ';\n%who'],
  ])('are not found in %j', async (code, printed) => {
    expect(await openNotebook().run(code)).toMatchObject({ stdout: printed, displays: [] });
  });

  it('explain a magic inside a block, or after a missing semicolon', async () => {
    const { attempt } = openNotebook();
    expect((await attempt('if (true) {\n%graph\n}')).outcome.message).toMatch(/inside a block/);
    expect((await attempt('$a = new stdClass\n%refcount $a')).outcome.traceback.join('\n')).toMatch(/needs its ;/);
  });
});

describe('the result', () => {
  it('is shown, and then released in the same cell', async () => {
    const { run } = await notebookWith(NOISY);
    const { outputs, result } = await run('new Noisy("temp")');
    expect(result).toBe("Noisy#1 {other: null, name: 'temp'}");
    expect(outputs.map(({ kind }) => kind)).toEqual(['result', 'stream']);
    expect((await run('isset($_)')).result).toBe('false');
  });

  it('calls no user code', async () => {
    const { run } = await notebookWith(`class Loud {
      public int $stored = 1 { get { echo "hook"; return $this->stored; } }
      function __debugInfo() { echo "info"; return []; }
      function __toString() { echo "string"; return ""; }
    }`);
    expect(await run('new Loud')).toMatchObject({ stdout: '', result: 'Loud#1 {stored: 1}' });
  });

  it.each([
    ['1 + 1;', undefined],
    ['var_dump(1)', undefined],
    ['WeakReference::create(new stdClass)->get()', 'null'],
    [
      '[1.0, "a\\n", "it\'s", "k" => -0.0, "\\xff"]',
      `[0 => 1.0, 1 => "a\\n", 2 => 'it\\'s', 'k' => -0.0, 3 => "\\xff"]`,
    ],
    ['new DateTimeZone("UTC")', "DateTimeZone#1 {timezone_type: 3, timezone: 'UTC'}"],
    ['WeakReference::create($o = new stdClass)', 'WeakReference#2 {weak reference: stdClass#1}'],
    ['enum Suit { case Hearts; } Suit::Hearts', 'Suit::Hearts'],
    ['$o = new stdClass; $o->me = $o; $o', 'stdClass#1 {me: stdClass#1 {…}}'],
  ])('of %j is %j', async (code, result) => {
    expect((await openNotebook().run(code)).result).toBe(result);
  });
});

describe('a declaration run again', () => {
  it('does nothing if it is unchanged', async () => {
    const { run } = await notebookWith(NOISY, 'function f() { static $n = 0; return ++$n; }', '$a = new Noisy; f();');
    expect((await run(`${NOISY}\nfunction f() { static $n = 0; return ++$n; }`)).outputs).toEqual([]);
    expect((await run('[$a instanceof Noisy, f()]')).result).toBe('[true, 2]');
  });

  it('names the classes that still build on the old one', async () => {
    const { run } = await notebookWith('class A {} class B extends A {} class C extends B {} class D extends A {}');
    expect((await run('class A { const NEW = 1; } class D extends A {}')).text).toContain(
      'build on the old one: B, C.',
    );
  });

  it('replaces a changed one, and says how many objects keep the old class', async () => {
    const { run } = await notebookWith('class A { function v() { return 1; } }', '$old = [new A, new A];');
    expect(await run('class A { function v() { return 2; } }')).toMatchObject({
      stdout: '',
      text: expect.stringMatching(/2 objects/),
    });
    expect((await run('[$old[0]->v(), (new A)->v()]')).result).toBe('[1, 2]');
  });

  it("lets eval replace what an earlier cell's eval declared, and nothing else", async () => {
    const { run, attempt } = await notebookWith('class A {} eval("class B {}");');
    expect((await run('eval("class B { const C = 1; }"); B::C')).result).toBe('1');
    expect((await attempt('eval("class A {}");')).outcome.message).toContain('Cannot redeclare class A');
    expect((await attempt('eval("function f() {}");\neval("function f() {}");')).outcome.message).toContain(
      'Cannot redeclare function f()',
    );
  });
});

describe('errors and endings', () => {
  it('prints a warning in place', async () => {
    expect((await openNotebook().run('echo 1;\necho $x;\necho 2;')).stdout).toBe(
      '1\nWarning: Undefined variable $x in cell 1 on line 2\n2',
    );
  });

  it('notes an open output buffer', async () => {
    const { run } = openNotebook();
    expect(await run('ob_start(); echo "held";')).toMatchObject({
      stdout: '',
      text: expect.stringMatching(/being held/),
    });
    expect(await run('ob_end_flush();')).toMatchObject({ stdout: 'held', displays: [] });
  });

  it('reports an uncaught exception, releases it and its trace, and goes on', async () => {
    const { run, attempt } = await notebookWith(
      NOISY,
      'function f($o) {\n  throw new RuntimeException("boom");\n}',
      '$kept = 1;',
    );
    const { outcome, stdout } = await attempt('f(new Noisy("argument"));');
    expect(outcome).toMatchObject({ status: 'error', name: 'RuntimeException', message: 'boom' });
    expect(outcome.traceback.join('\n')).toMatch(/cell 2.2[^]*#0 cell 4\(1\): f\(Object\(Noisy\)\)/);
    expect(stdout).toBe('gone: argument\n');
    expect((await run('$kept')).result).toBe('1');
  });

  it('gives an exception to the handler, and reports what that or a destructor throws in turn', async () => {
    const { attempt } = await notebookWith(
      'class Bad { function __destruct() { throw new Exception("second"); } } ' +
        'function f($o) { throw new Error("first"); }',
    );
    expect((await attempt('f(new Bad);')).outcome.traceback.join('\n')).toMatch(/Error: first[^]*Exception: second/);
    const { outcome, stdout } = await attempt(
      'set_exception_handler(function () { echo "handled"; throw new Error("again"); }); f(1);',
    );
    expect([stdout, outcome.message]).toEqual(['handled', 'first']);
    expect(outcome.traceback.join('\n')).toMatch(/handler took it[^]*Error: again/);
  });

  it('reports a fatal error with what a script would skip, and destructors still work', async () => {
    const { run, attempt } = await notebookWith(NOISY, '$a = new Noisy("a");');
    const { outcome } = await attempt('class Bad implements Countable {}');
    expect(outcome.name).toBe('Fatal error');
    expect(outcome.traceback.join('\n')).toMatch(/script would.*Noisy#1/);
    expect((await run('unset($a);')).stdout).toBe('gone: a\n');
  });

  it('runs nothing of a cell that does not parse', async () => {
    const { outcome, stdout } = await openNotebook().attempt('echo 1;\n1 +* 2;');
    expect(stdout).toBe('');
    expect(outcome.traceback.join('\n')).toMatch(/unexpected token "\*" in cell 1 on line 2/);
  });

  it('shuts down on exit, and starts a new request', async () => {
    const { run } = await notebookWith(NOISY, '$a = new Noisy("a");');
    expect(await run('die("bye\\n");\n%who')).toMatchObject({
      stdout: 'bye\ngone: a\n',
      allFacts: [],
      text: expect.stringMatching(/new request/),
    });
    expect((await run('[isset($a), class_exists("Noisy")]')).result).toBe('[false, true]');
  });

  it('unwinds on an interrupt, and keeps the variables', async () => {
    const { run, attempt } = await notebookWith(
      NOISY,
      '$a = 5; function spin() { $local = new Noisy("local"); while (true) {} }',
    );
    expect(await attempt('spin();', { interruptAfterPolls: 5 })).toMatchObject({
      stdout: 'gone: local\n',
      outcome: { name: 'Interrupted' },
    });
    expect((await run('$a')).result).toBe('5');
  });

  it.each(['exit;', '%shutdown --commit'])(
    'does not promise the variables when the shutdown of %s is interrupted',
    async (code) => {
      const { run, attempt } = await notebookWith(
        '$a = 1; register_shutdown_function(function () { while (true) {} });',
      );
      expect((await attempt(code, { interruptAfterPolls: 5 })).outcome.message).toContain('without the variables');
      expect((await run('isset($a)')).result).toBe('false');
    },
  );

  it.each([
    '[$a] == [$b]',
    '[$a] === [$b]',
    '[$a] < [$b]',
    'in_array($a, [$b])',
    'count($a, COUNT_RECURSIVE)',
    'array_merge_recursive($a, $b)',
    'array_replace_recursive($a, $b)',
    'json_encode($a)',
    'serialize($a)',
    'print_r($a, true)',
    'var_export($a, true)',
    'http_build_query($a)',
    'define("ALL", $a)',
    'mb_convert_encoding($a, "UTF-8")',
    'filter_var($a, FILTER_DEFAULT, FILTER_REQUIRE_ARRAY)',
  ])('interrupts %s on arrays that share their halves, 2^50 elements in all', async (code) => {
    const { attempt } = await notebookWith(
      '$a = [1]; $b = [1]; for ($i = 0; $i < 50; $i++) { $a = ["l" => $a, "r" => $a]; $b = ["l" => $b, "r" => $b]; }',
    );
    expect((await attempt(`${code};`, { interruptAfterPolls: 5 })).outcome.name).toBe('Interrupted');
  });

  it.each(['sort($list)', 'array_sum($list)', 'md5($text)'])(
    'interrupts a loop of %s within a few turns, however large the argument',
    async (code) => {
      const { run, attempt } = await notebookWith('$list = range(1, 300000); $text = str_repeat("x", 5000000);');
      await attempt(`for ($turns = 0; true; $turns++) ${code};`, { interruptAfterPolls: 2 });
      expect(Number((await run('$turns')).result)).toBeLessThan(200);
    },
  );

  it('interrupts a sleep, and a wait for input', async () => {
    const { attempt } = openNotebook();
    for (const wait of ['sleep(1000)', 'readline()']) {
      expect(
        await attempt(`${wait}; echo "went on";`, { interruptAfterPolls: wait === 'readline()' ? 1 : 3 }),
      ).toMatchObject({ stdout: '', outcome: { name: 'Interrupted' } });
    }
  });

  it('reads input through the client', async () => {
    const { result, prompts } = await openNotebook().run('[readline("Name? "), fgets(STDIN)]', {
      input: ['Zoë', 'two'],
    });
    expect(result).toBe(`['Zoë', "two\\n"]`);
    expect(prompts).toEqual(['Name? ', '']);
  });

  it('says once that the memory of compiled code is estimated', async () => {
    const { run } = openNotebook();
    expect((await run('memory_get_usage();')).displays).toEqual([]);
    expect((await run('eval("function f() {}"); memory_get_usage(); memory_get_peak_usage();')).displays).toMatchObject(
      [{ 'text/plain': expect.stringContaining('an estimate') }],
    );
    expect((await run('memory_get_usage();')).displays).toEqual([]);
  });

  it.each(['curl_init();', 'new SQLite3("");', 'new mysqli;', 'exec("");'])('says that dtor lacks %s', async (code) => {
    expect((await openNotebook().attempt(code)).outcome.message).toMatch(/dtor/);
  });
});

describe('the Dtor functions', () => {
  it('show a value, HTML and Markdown', async () => {
    const { displays } = await openNotebook().run(
      'Dtor\\display([1]); Dtor\\html("<b>é</b>"); Dtor\\markdown("# Title");',
    );
    expect(displays).toMatchObject([
      { 'text/plain': '[1]' },
      { 'text/html': '<b>é</b>' },
      { 'text/markdown': '# Title' },
    ]);
  });

  it('draw the live frames, in a function and in a destructor', async () => {
    const { run } = await notebookWith(
      'class D { function __destruct() { Dtor\\graph(); } } function f($d) { Dtor\\graph(); }',
    );
    const { allFacts, displays } = await run('f(new D);');
    expect(allFacts[0].edges).toContainEqual(expect.objectContaining({ from: 'f() → local $d', to: '#1' }));
    expect(allFacts[1].nodes).toContainEqual(expect.objectContaining({ id: '#1', garbage: false }));
    expect(displays.map((data) => data['text/html'].includes('<img'))).toEqual([true, true]);
  });
});
