// How a cell that would run on comes to an end: by its time limit, or by one interrupt.
import { describe, expect, it } from 'vitest';
import { runInProcess } from '../../tools/conformance/run-case.mjs';
import { NOISY, notebookWith } from '../support/session.ts';

/** PHP that computes for so many seconds of the process's CPU time, which is never less than the engine's own. */
const BURN = `function burn($seconds) {
  $used = function () { $usage = getrusage(); return $usage['ru_utime.tv_sec'] + $usage['ru_utime.tv_usec'] / 1e6; };
  for ($end = $used() + $seconds; $used() < $end;) for ($i = 0; $i < 100000; $i++);
}`;
const TIMED_OUT = 'Maximum execution time of 1 second exceeded';

describe('the time limit', () => {
  it('ends a script, and then a shutdown function that outlasts hard_timeout', () => {
    const code = `<?php ${NOISY} $kept = new Noisy;
      register_shutdown_function(function () { echo "status ", connection_status(); for (;;); });
      register_shutdown_function(function () { echo "never"; });
      try { for (;;); } finally { echo "never"; }`;
    const ini = [
      ['max_execution_time', '1'],
      ['hard_timeout', '1'],
      ['fatal_error_backtraces', '0'],
    ];
    const { output, status } = runInProcess('/main.php', code, { ini });
    const error = `\nFatal error: ${TIMED_OUT} in FILE\n`;
    expect(output.replaceAll(/\S+ on line \d+/g, 'FILE')).toBe(`${error}status 2${error}`);
    expect(status).toBe(255);
  });

  it('fails a cell, keeps the variables, and starts over for the next', async () => {
    const { run, attempt } = await notebookWith(BURN, '$kept = "intact"; set_time_limit(1);');
    expect((await attempt('for (;;);')).outcome.message).toContain(TIMED_OUT);
    expect((await run('burn(0.1); echo $kept, connection_status();')).stdout).toBe('intact0');
  });

  it('adds up the time of cells', async () => {
    const { attempt } = await notebookWith(BURN, 'set_time_limit(1);');
    let outcome = { status: 'ok', message: '' };
    for (let cell = 0; cell < 40 && outcome.status === 'ok'; cell++) ({ outcome } = await attempt('burn(0.2);'));
    expect(outcome.message).toContain(TIMED_OUT);
  });

  it('starts over with each set_time_limit()', async () => {
    const { run } = await notebookWith(BURN);
    await run('for ($turn = 0; $turn < 4; $turn++) { set_time_limit(1); burn(0.4); }');
  });

  it('leaves out magics and the time between cells', async () => {
    const { run } = await notebookWith(BURN, 'set_time_limit(1);');
    for (let turn = 0; turn < 3; turn++) await run('%whatif burn(0.5)');
    for (const start = process.cpuUsage(); process.cpuUsage(start).user < 1.1e6;);
    await run('burn(0.1);');
  });

  it.runIf(process.platform === 'linux')('leaves out sleep', async () => {
    const { run } = await notebookWith(BURN);
    await run('set_time_limit(1); usleep(1100000); burn(0.05);');
  });
});

describe('one interrupt', () => {
  async function interrupted(declarations: string, locals: string) {
    const { attempt, run } = await notebookWith(
      NOISY,
      declarations,
      '$kept = "intact";',
      `function spin() { ${locals} $last = new Noisy('last'); for (;;); }`,
    );
    const cell = await attempt('for (;;) try { spin(); } catch (Throwable) {}', { interruptAfterPolls: 20 });
    expect(cell.outcome.name).toBe('Interrupted');
    expect((await run('for ($i = 0; $i < 5000; $i++); new Noisy($kept);')).stdout).toBe('gone: intact\n');
    return cell.stdout;
  }

  it.each([
    ['loop', 'for (;;);'],
    ['loop over calls that catch everything', 'for (;;) try { new Quiet; } catch (Throwable) {}'],
    ['sleep', 'sleep(1000);'],
    ['throw', 'throw new Exception;'],
  ])('stops destructors that %s, and lets a harmless one run', async (_, body) => {
    const classes = `class Quiet { function __destruct() {} } class Stubborn { function __destruct() { ${body} } }`;
    expect(await interrupted(classes, 'for ($many = []; count($many) < 50;) $many[] = new Stubborn;')).toBe(
      'gone: last\n',
    );
  });

  it('stops a generator whose finally block loops', async () => {
    const generator = 'function stubborn() { try { yield; } finally { for (;;); } }';
    expect(await interrupted(generator, '$generator = stubborn(); $generator->current();')).toBe('gone: last\n');
  });

  it('stops destructors that make more of their kind', async () => {
    await interrupted(
      'class Hydra { function __destruct() { $heads = [new Hydra, new Hydra]; for (;;); } }',
      '$hydra = new Hydra;',
    );
  });
});
