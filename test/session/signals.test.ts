import { describe, expect, it } from 'vitest';
import { NOISY, notebookWith } from '../support/session.ts';

const WORKER = [NOISY, '$job = new Noisy("job"); register_shutdown_function(fn() => print "flushed\\n");'];
const ORDERLY = 'flushed\ngone: job\n';

describe('%shutdown --after signal', () => {
  it('runs nothing without a handler, and leaves the request as it was', async () => {
    const { run } = await notebookWith(...WORKER);
    const { facts } = await run('%shutdown --after signal');
    expect(facts).toMatchObject({ output: '', steps: [], undestructed: ['Noisy#1'], exitStatus: 143 });
    expect(facts.warnings.join()).toContain('SIGTERM has no handler');
    expect((await run('%shutdown')).facts).toMatchObject({ output: ORDERLY, exitStatus: 0 });
  });

  it('warns that an open transaction is lost', async () => {
    const { run } = await notebookWith('$db = new PDO("sqlite::memory:"); $db->beginTransaction();');
    expect((await run('%shutdown --after signal')).facts.warnings.join()).toContain('has not committed is lost');
  });

  it.each([
    ['pcntl_async_signals(true); pcntl_signal(SIGTERM, fn() => exit(3));', '', 3, 'runs at once'],
    ['pcntl_signal(SIGTERM, fn() => print "noted\\n");', 'noted\n', 0, 'next pcntl_signal_dispatch()'],
    ['pcntl_signal(SIGTERM, SIG_IGN);', '', 0, 'SIGTERM is ignored'],
    ['pcntl_sigprocmask(SIG_BLOCK, [SIGTERM]);', '', 0, 'SIGTERM is blocked'],
  ])('follows %s', async (setUp, printed, exitStatus, remark) => {
    const { run } = await notebookWith(...WORKER, setUp);
    const { facts, text } = await run('%shutdown --after signal');
    expect(facts).toMatchObject({ output: printed + ORDERLY, undestructed: [], exitStatus });
    expect(text).toContain(remark);
  });
});

describe('a signal in a cell', () => {
  it('ends the request if it has no handler, but not in a preview', async () => {
    const { run } = await notebookWith(...WORKER);
    expect((await run('%whatif posix_kill(getmypid(), SIGINT)')).facts.warnings).toContain('SIGINT ends the request.');
    expect((await run('isset($job)')).result).toBe('true');
    const { stdout, text } = await run('posix_kill(getmypid(), SIGTERM); echo "after";');
    expect(stdout).toBe('');
    expect(text).toContain('SIGTERM had no handler');
    expect((await run('isset($job)')).result).toBe('false');
  });

  it('cannot be sent to another process', async () => {
    const { attempt } = await notebookWith();
    const { outcome } = await attempt('posix_kill(getmypid() + 1, 0);');
    expect(outcome.message).toContain('can signal only the script itself');
  });

  it('names a handler as a holder', async () => {
    const { run } = await notebookWith(...WORKER, 'pcntl_signal(SIGTERM, fn() => $job); unset($job);');
    expect((await run('%why #1')).text).toContain('SIGTERM handler → use ($job)');
  });
});

describe('the alarm', () => {
  const ARMED = `pcntl_async_signals(true); $rang = 0;
    pcntl_signal(SIGALRM, function () { $GLOBALS['rang']++; }); pcntl_alarm(1);`;

  it('cuts a sleep short, and a rewind sets it again', async () => {
    const { run } = await notebookWith(ARMED);
    const sleeps = 'echo sleep(100) > 90 ? "early" : "late", $rang;';
    expect((await run(sleeps, { place: { cellId: 'a' } })).stdout).toBe('early1');
    expect((await run('echo pcntl_alarm(0), $rang;', { place: { cellId: 'a' } })).stdout).toBe('10');
  });

  it('reaches a busy loop, but does not run between cells', async () => {
    const { run } = await notebookWith(ARMED);
    await new Promise((resolve) => setTimeout(resolve, 1050));
    expect((await run('pcntl_signal_dispatch(); echo $rang;')).stdout).toBe('0');
    expect((await run('while ($rang === 0); echo $rang;')).stdout).toBe('1');
  });
});
