// Where the debugger stops, and what it shows there. test/jupyter/ has its protocol.
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { audit } from '../../dist/engine.js';
import { generateProgram } from '../../tools/differential/generate.mjs';
import { openDebugged } from '../support/debugging.ts';
import { scratchFolder } from '../support/paths.ts';
import { NOISY, notebookWith, openNotebook } from '../support/session.ts';

const CALLS = `function inner($n) {
  $held = new Noisy('held');
  return $n + 1;
}
function outer() {
  return inner(1);
}
$a = outer();
$b = outer();`;

async function debugged(...cells: string[]) {
  const notebook = openDebugged();
  for (const cell of cells) await notebook.run(cell);
  return notebook;
}

describe('stepping', () => {
  it.each([
    [8, 'stepIn stepIn stepIn stepIn', '{main}:8 outer():6 inner():2 Noisy::__construct():3 inner():3'],
    [8, 'next next', '{main}:8 {main}:9'],
    [3, 'next next continue stepOut stepOut next', 'inner():3 outer():6 {main}:9 inner():3 outer():6 {main}:9'],
  ])('from line %i by %s', async (line, steps, places) => {
    const { breakAt, stops } = await debugged(NOISY);
    breakAt(CALLS, line);
    expect((await stops(CALLS, ...steps.split(' '))).join(' ')).toBe(places);
  });

  it('goes through generators, fibers and the pieces of a cell', async () => {
    const { breakAt, stops } = await debugged('function gen() {\nyield 1;\nFiber::suspend();\n}');
    const cell = '$f = new Fiber(function () {\nforeach (gen() as $v) {}\n});\n$f->start();\n%who\n$f->resume();';
    breakAt(cell, 4);
    expect((await stops(cell, ...Array(6).fill('stepIn'))).join(' ')).toBe(
      '{main}:4 {closure}:2 gen():2 {closure}:2 gen():3 {main}:4 {main}:6',
    );
  });
});

describe('a breakpoint', () => {
  it('stops in code that was optimized before the debugger came, on each turn of a loop', async () => {
    const hot = 'function hot($n) {\n  for ($i = 0; $i < $n; $i++) {\n    $s = $i; $t = $s;\n  }\n}';
    const { configure, breakAt, run, stops } = await debugged();
    configure({ isAttached: false });
    await run(hot);
    await run(
      'function warm() { for ($i = 0; $i < 500; $i++) hot($i === 499 ? $GLOBALS["n"] : 0); } $n = 500; warm();',
    );
    configure({ isAttached: true });
    breakAt(hot, 3);
    expect(await stops('$n = 3; warm();')).toEqual(Array(3).fill('hot():3'));
  });

  it('moves to where the code stops', async () => {
    const cell = '// first\n$a = [\n1,\nfunction () {\n\nreturn 1;\n}];\nfunction none() {\n}\n\n$a[1]();\n// last';
    const { breakAt, onStop, run } = await debugged();
    breakAt(cell, 1);
    let moved;
    onStop(function* () {
      moved = yield { about: 'lines', source: { text: cell }, lines: [1, 3, 4, 5, 8, 10, 12] };
    });
    await run(cell);
    expect(moved).toEqual([2, 2, 6, 6, 9, 11, null]);
  });

  it('stops in an included file, by any of its paths', async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'job.php'), '<?php\nfunction job() {\n  return 1;\n}\njob();');
    symlinkSync(join(folder, 'job.php'), join(folder, 'link.php'));
    const { configure, stops } = await debugged();
    configure({ breakpoints: [{ source: { file: join(folder, 'link.php') }, lines: [3] }] });
    expect(await stops(`require '${folder}/job.php';`)).toEqual(['job():3']);
  });

  it('never stops a preview or a replay', async () => {
    const { breakAt, configure, onStop, run } = await debugged();
    const at = (cellId: string, ...above: string[]) => ({ place: { cellId, above } });
    let stops = 0;
    onStop(function* () {
      stops++;
      yield { about: 'evaluate', code: 'time() + random_int(1, 9)', frame: 1 };
    });
    breakAt(NOISY, 3, 4);
    configure({ filters: ['destructors', 'collections'] });
    await run(NOISY, at('a'));
    await run('$a = new Noisy; $t = hrtime(true);', at('b', 'a'));
    await run('$b = $a;', at('c', 'a', 'b'));
    const again = await run('$c = $a;', at('c', 'a', 'b'));
    const looks = await run('%shutdown\n%gc\n%whatif $a = $c = null\n%life $a');
    expect([stops, again.text, looks.facts.limits]).toEqual([1, '', []]);
    await run('$a = $c = null; $t = hrtime(true);', at('d', 'a', 'b', 'c'));
    expect([stops, (await run('%life #1')).facts.limits]).toEqual([2, []]);
  });

  it('never stops in the destructors that Dtor\\why() tries out', async () => {
    const { breakAt, stops } = await debugged(NOISY, '$kept = [new Noisy];');
    breakAt(NOISY, 4);
    expect(await stops('$fix = Dtor\\why($kept[0])["fix"]; assert($fix !== null);')).toEqual([]);
  });

  it('takes no time from max_execution_time or an alarm', async () => {
    const { breakAt, onStop, run } = await debugged();
    const cell =
      'set_time_limit(1); pcntl_alarm(1);\n$a = 1;\nusleep(20000); for ($i = 0; $i < 999; $i++); pcntl_alarm(0)';
    breakAt(cell, 2);
    onStop(function* () {
      yield { about: 'evaluate', code: 'usleep(1100000)', frame: 1 };
    });
    expect((await run(cell)).result).toBe('1');
  });
});

describe('a stop on the heap', () => {
  it('names the cause of each destructor, and of a collection', async () => {
    const { configure, stops } = await debugged(NOISY, 'class Mute { function __destruct() {} }');
    configure({ filters: ['destructors', 'collections'] });
    const places = await stops(
      'function f() { $x = new Noisy; $x->other = new Mute; }\nf();\n$c = new Mute; $c->__destruct();\n' +
        '$n = new Noisy; $n->other = $n; $n = null; gc_collect_cycles(); exit;',
    );
    expect(places).toEqual([
      'Noisy::__destruct() ← Noisy#1: f() ended, and its local $x was the last holder:4',
      'Mute::__destruct() ← Mute#2: goes with Noisy#1, whose ->other was its last holder:1',
      expect.stringMatching(/^gc_collect_cycles\(\) ← the cycle collector runs, as it was called.*:4$/),
      expect.stringMatching(/^Noisy::__destruct\(\) ← Noisy#2: the cycle collector found/),
      'Mute::__destruct() ← Mute#1: at shutdown, $c was its only holder:1',
    ]);
  });

  it('%break stops when a count changes and when the value dies, also after a rewind', async () => {
    const { run, stops } = await debugged();
    await run('$a = new stdClass;\n%break $a', { place: { cellId: 'a', above: [] } });
    await run('$z = 1;', { place: { cellId: 'b', above: ['a'] } });
    await run('$z = 2;', { place: { cellId: 'b', above: ['a'] } });
    expect(await stops('$x = 1;\n$b = $a;\n$y = 1;\n$a = null;')).toEqual([
      '{main} ← the count of stdClass#1 has gone from 1 to 2 since $b = $a, cell 4 line 2:3',
      '{main} ← the count of stdClass#1 has gone from 2 to 1 since $a = null, cell 4 line 4:4',
    ]);
    expect((await run('%break')).facts).toMatchObject({ attached: true, breaks: [{ target: '$a', refcount: 1 }] });
    expect(await stops('unset($b);')).toEqual(['{main} ← stdClass#1 dies: unset($b), cell 6 line 1:1']);
    expect((await run('%break')).facts.breaks).toEqual([]);
    expect(await stops('$s = [new stdClass];\n%break $s\n%break --clear\n$t = $s;')).toEqual([]);
  });

  it('%break says when nothing will stop, and refuses what has no count', async () => {
    const { run, attempt, configure } = await debugged('$a = new stdClass; $n = 1;');
    configure({ isAttached: false });
    expect((await run('%break $a')).text).toContain('No debugger is attached');
    expect((await attempt('%break $n')).outcome.message).toContain('has no count');
    expect((await (await notebookWith('$a = new stdClass;')).run('%break $a')).text).toContain('has no debugger');
  });
});

describe('a stopped call', () => {
  const SHOP = `class Shop {
  private $secret = [1];
  function __get($name) { echo "magic"; }
  function sell($item) {
    $same = &$item;
    return strlen($item->name);
  }
}`;

  it('shows its variables with their counts, and evaluates in it without changing anything', async () => {
    const { breakAt, onStop, run } = await debugged(NOISY, SHOP);
    breakAt(SHOP, 6);
    const seen: any[] = [];
    onStop(function* () {
      const [locals] = yield { about: 'scopes', frame: 1 };
      const variables = yield { about: 'variables', reference: locals.reference };
      seen.push(variables.map(({ name, value }: any) => `${name} = ${value}`));
      for (const code of ['NONE', '$this->secret[0] + 1', '$item = null; $GLOBALS["all"] = [];', '1 +', 'exit']) {
        seen.push(yield { about: 'evaluate', code, frame: 1 });
      }
      seen.push(yield { about: 'evaluate', code: 'count($all)', frame: 3 });
    });
    const cell = await run('$all = [new Noisy("ab")]; $shop = new Shop; array_map([$shop, "sell"], $all)');
    expect([cell.result, cell.stdout]).toEqual(['[2]', '']);
    expect(seen[0]).toEqual([
      expect.stringMatching(/^\$this = Shop#2 \(refcount \d\)$/),
      '$item = Noisy#1 (refcount 2, through a & with refcount 2)',
      '$same = Noisy#1 (refcount 2, through a & with refcount 2)',
    ]);
    expect(seen.slice(1)).toEqual([
      { failed: true, text: expect.stringMatching(/^Error: Undefined constant/) },
      { failed: false, text: '2' },
      { failed: false, text: '(A preview: the change has been undone.)' },
      { failed: true, text: expect.stringMatching(/^ParseError/) },
      { failed: false, text: 'It would end the script.' },
      { failed: false, text: '1' },
    ]);
  });
});

const FIRST_SEED = Number(process.env.DTOR_FIRST_SEED ?? 1);
const SEEDS = Array.from({ length: Number(process.env.DTOR_SEEDS ?? 2) }, (_, index) => FIRST_SEED + index);
const MEDDLING = [
  'foreach (array_keys(get_defined_vars()) as $name) unset($$name); gc_collect_cycles();',
  'foreach (get_defined_vars() as $each) if ($each instanceof Generator) $each->next(); $made = [new Node("made")];',
  'trigger_error("fatal", E_USER_ERROR);',
];

describe('a generated program', () => {
  const endingOf = async ({ attempt }: ReturnType<typeof openNotebook>, code: string) => {
    const { stdout, outcome } = await attempt(code);
    const { film: _, ...shutdown } = (await attempt('%shutdown')).facts;
    return { stdout, outcome, shutdown };
  };

  it.each(SEEDS)('runs as ever while it is stepped and inspected at every statement: seed %i', async (seed) => {
    const program = generateProgram(seed).join('\n');
    const plain = await endingOf(openNotebook(), `\n${program}`);
    const notebook = openDebugged();
    const problems: string[] = [];
    let stops = 0;
    notebook.configure({ filters: ['destructors', 'collections'] });
    notebook.pause();
    notebook.onStop(function* () {
      const frames = yield { about: 'stack' };
      for (const { reference } of yield { about: 'scopes', frame: 1 }) {
        for (const variable of yield { about: 'variables', reference }) {
          if (variable.reference !== 0) yield { about: 'variables', reference: variable.reference };
        }
      }
      if (++stops % 50 === 0) {
        yield { about: 'evaluate', code: MEDDLING[stops % 3], frame: 1 + (stops % frames.length) };
      }
      // In the middle of a release, PHP itself has counts that no slot accounts for.
      if (frames.length === 1 && frames[0].name === '{main}') problems.push(...audit());
      return 'stepIn';
    });
    expect(await endingOf(notebook, `\n${program}`)).toEqual(plain);
    expect([stops > 20, problems]).toEqual([true, []]);
    expect(await endingOf(openNotebook(), `%%step\n${program}`)).toEqual(plain);
  });
});
