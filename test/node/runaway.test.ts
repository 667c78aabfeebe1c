// No cell may cost the user their variables. Each case goes through jupyter_client to a real kernel.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished } from 'vitest';
import { ZeroMQClient } from '../support/kernel-client.ts';
import { describeWith } from '../support/needs.ts';
import { until } from '../support/processes.ts';

const CHAIN =
  '$tail = new Link; $weak = WeakReference::create($tail); $head = $tail;' +
  'for ($i = 0; $i < 1000000; $i++) { $node = new Link; $node->next = $head; $head = $node; }';

describeWith(['jupyter'], 'a runaway cell', (jupyter) => {
  let kernel: ZeroMQClient;
  beforeAll(async () => {
    kernel = await ZeroMQClient.start(jupyter);
  });
  afterAll(() => kernel.stop());
  beforeEach(async () => {
    kernel.received.length = 0;
    await kernel.execute('%reset --all');
    // Filling the default gigabyte would take eight times as long.
    await kernel.execute(
      'ini_set("memory_limit", "128M"); class Link { public $next; }\n$kept = new Link; $kept->next = "intact";',
    );
  });

  async function expectVariablesKept() {
    expect(await kernel.execute('usleep(1); echo $kept->next;')).toMatchObject({
      stdout: 'intact',
      reply: { status: 'ok' },
    });
  }

  const loop = 'echo "looping"; while (true) {}';
  it.each([
    ['at the top', loop],
    ['of gotos', 'echo "looping"; again: goto again;'],
    ['that catches everything', `while (true) { try { ${loop} } catch (Throwable $e) {} }`],
    ['in a destructor', `class Stubborn { function __destruct() { ${loop} } } new Stubborn;`],
    ['in a callback', `$list = [2, 1]; usort($list, function () { ${loop} });`],
    ['in __toString', `echo new class { function __toString() { ${loop} } };`],
    ['of slow built-ins', '$list = range(1, 200000); echo "looping"; while (true) { shuffle($list); sort($list); }'],
    ['in an error handler', `set_error_handler(function () { ${loop} }); echo $undefined;`],
    ['in a finally block', `try { throw new Exception; } finally { ${loop} }`],
    ['in a fiber', `(new Fiber(function () { ${loop} }))->start();`],
    [
      'in a destructor that the collector calls',
      `class Stubborn extends Link { function __destruct() { ${loop} } }
      $ring = new Stubborn; $ring->next = $ring; unset($ring); gc_collect_cycles();`,
    ],
    ['in a generator', `foreach ((function () { yield 1; ${loop} })() as $value) {}`],
    ['in a built-in over a generator', 'echo "looping"; iterator_count((function () { while (true) yield 1; })());'],
  ])('an endless loop %s is interrupted', async (_, code) => {
    const id = kernel.start(code);
    await kernel.waitFor(id, 'stream');
    await kernel.interrupt();
    expect((await kernel.finish(id)).reply).toMatchObject({
      status: 'error',
      ename: expect.stringMatching(/interrupt/i),
    });
    await expectVariablesKept();
  });

  it.each([
    ['%shutdown', 'class Stubborn { function __destruct() { while (true) {} } } $stubborn = new Stubborn;\n%shutdown'],
    [
      '%gc',
      'class Stubborn extends Link { function __destruct() { while (true) {} } } $a = new Stubborn; ' +
        '$a->next = $a; unset($a);\n%gc',
    ],
    ['%whatif', '%whatif $kept->next = "changed"; while (true) {}'],
  ])('an endless loop in a %s preview is interrupted', async (_, code) => {
    const id = kernel.start(`echo "started";\n${code}`);
    await kernel.waitFor(id, 'stream');
    // A preview prints nothing until it ends, so there is no sign that the loop has been reached.
    const timer = setInterval(() => void kernel.interrupt(), 1000);
    const { published } = await kernel.finish(id).finally(() => clearInterval(timer));
    expect(JSON.stringify(published)).toMatch(/interrupt/i);
    await expectVariablesKept();
  });

  const exhausted = /memory|stack|nest|depth|recursion/i;
  it.each([
    ['endless recursion', 'function down($n) { return down($n + 1) + 1; } down(0);', exhausted],
    [
      'endless recursion through a built-in',
      'function down($n) { return array_map("down", [$n]); } down(0);',
      exhausted,
    ],
    [
      'endless recursion through __toString',
      'class Echoing { function __toString() { return "$this"; } } echo new Echoing;',
      exhausted,
    ],
    ['endless allocation of objects', '$all = []; while (true) { $all[] = new Link; }', /Allowed memory size/],
    [
      'endless allocation of arrays',
      '$all = []; for ($i = 0; true; $i++) { $all[] = [$i, "item $i"]; }',
      /Allowed memory size/,
    ],
    ['endless growth of one array', '$all = []; while (true) { $all[] = 1; }', /Allowed memory size/],
    [
      'endless allocation of strings',
      '$all = []; $text = str_repeat("ab", 10000000); while (true) { $all[] = strtoupper($text); }',
      /Allowed memory size/,
    ],
    [
      'endless copies of a large array',
      '$all = []; $list = range(1, 3000000); while (true) { $list[0]++; $all[] = $list; }',
      /Allowed memory size/,
    ],
    [
      'endless recursion through destructors',
      'class Heir { function __destruct() { new Heir; } } new Heir;',
      exhausted,
    ],
    [
      'a string doubled for ever',
      '$text = "x"; while (true) { $text .= $text; }',
      /Allowed memory size|String size overflow/,
    ],
    ['endless output', 'while (true) { echo "again\\n"; }', /DTOR_MAX_OUTPUT_BYTES/],
    ['endless output into a buffer', 'ob_start(); while (true) { echo str_repeat("x", 1000); }', /Allowed memory size/],
    ['endless displays', 'while (true) { Dtor\\html("<b>again</b>"); }', /DTOR_MAX_OUTPUTS/],
    ['100,000 nested brackets', `$deep = ${'['.repeat(100_000)}${']'.repeat(100_000)};`, exhausted],
    ['100,000 nested parentheses', `${'('.repeat(100_000)}1${')'.repeat(100_000)};`, exhausted],
    ['a cell of 5 MB', `// ${'x'.repeat(5_000_000)}`, /DTOR_MAX_CELL_BYTES/],
  ])('%s ends in an error', async (_, code, message) => {
    const { reply } = await kernel.execute(code);
    expect(reply).toMatchObject({ status: 'error', ename: expect.not.stringMatching(/EngineLost|Internal/) });
    expect(reply.evalue).toMatch(message);
    await kernel.execute('while (ob_get_level()) ob_end_clean();');
    await expectVariablesKept();
  });

  it.each([
    ['recursion', 'function down($n) { return down($n + 1) + 1; }\n%whatif down(0)', /Allowed memory size/],
    ['output', '%whatif while (true) { echo str_repeat("x", 1000); }', /DTOR_MAX_OUTPUT_BYTES/],
  ])('endless %s in a preview is reported', async (_, code, message) => {
    expect(JSON.stringify((await kernel.execute(code)).published)).toMatch(message);
    await expectVariablesKept();
  });

  it.each([
    [
      'a runaway regular expression',
      'var_dump(preg_match(\'/^(a+)+$/\', str_repeat("a", 64) . "b")); echo preg_last_error_msg();',
      'bool(false)\nBacktrack limit exhausted',
    ],
    [
      'recursion 100,000 deep',
      'function depth($n) { return $n ? depth($n - 1) + 1 : 0; } echo depth(100000);',
      '100000',
    ],
    ['freeing a chain of 1,000,000 objects', `${CHAIN} unset($tail, $node, $head); var_dump($weak->get());`, 'NULL\n'],
    [
      'collecting a ring of 1,000,000 objects',
      `${CHAIN} $tail->next = $head; unset($tail, $node, $head); echo gc_collect_cycles();`,
      '1000001',
    ],
  ])('%s just ends', async (_, code, stdout) => {
    await kernel.execute('ini_restore("memory_limit");');
    expect(await kernel.execute(code)).toMatchObject({ stdout, reply: { status: 'ok' } });
    await expectVariablesKept();
  });
});

describeWith(['jupyter'], 'the supervisor', (jupyter) => {
  async function start(env = {}): Promise<ZeroMQClient> {
    const kernel = await ZeroMQClient.start(jupyter, env);
    onTestFinished(() => kernel.stop());
    await kernel.execute('$old = "kept";');
    return kernel;
  }

  it('takes the limit on output from the environment, and cuts between letters', async () => {
    const kernel = await start({ DTOR_MAX_OUTPUT_BYTES: '5' });
    expect(await kernel.execute('echo "éééé";')).toMatchObject({
      stdout: 'éé',
      reply: { evalue: expect.stringContaining('5 bytes') },
    });
    expect((await kernel.execute('echo $old, "!";')).reply.status).toBe('ok');
  });

  it('stops endless allocation short of the heap that V8 allows, whatever memory_limit says', async () => {
    const kernel = await start({ DTOR_MAX_HEAP_MB: '200' });
    const { reply } = await kernel.execute(
      'ini_set("memory_limit", "-1"); $head = null; while (true) { $head = [$head]; }',
    );
    expect(reply.evalue).toContain('Allowed memory size of dtor itself');
    expect((await kernel.execute('echo $old;')).stdout).toBe('kept');
  });

  it('says that the worker died, and starts a new request', async () => {
    const kernel = await start({ DTOR_MAX_HEAP_MB: '100' });
    // Nothing looks at the memory while a cell is compiled.
    const { reply } = await kernel.execute('$a[]=$b;'.repeat(450_000));
    expect(reply).toMatchObject({ ename: 'EngineLost', evalue: expect.stringContaining('DTOR_MAX_HEAP_MB') });
    expect((await kernel.execute('echo $old ?? "gone";')).stdout).toBe('gone');
  });

  it('warns of a cell that ignores an interrupt, and replaces the worker on the next', async () => {
    const kernel = await start();
    // Opening a named pipe that nobody writes to blocks in the operating system.
    execFileSync('mkfifo', [join(kernel.folder, 'pipe')]);
    const id = kernel.start('echo "opening"; file_get_contents("pipe");');
    await kernel.waitFor(id, 'stream');
    await kernel.interrupt();
    await until(() => JSON.stringify(kernel.childrenOf(id)).includes('interrupt again'));
    await kernel.interrupt();
    expect((await kernel.finish(id)).reply).toMatchObject({
      ename: 'EngineLost',
      evalue: expect.stringContaining('ignored'),
    });
    expect((await kernel.execute('echo $old ?? "gone";')).stdout).toBe('gone');
  });
});
