// A replay repeats no effect, and gets the answers that the first run got.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { startSession, createNodePlatform } from '../../dist/session.js';
import { Diverged, HostLog } from '../../kernel/php/timeline/host-log.ts';
import { scratchFolder } from '../support/paths.ts';
import { onScreen } from '../support/screen.ts';

const quoted = (path: string) => `'${path}'`;

it('nothing of a replayed cell reaches the host or the user', async () => {
  const folder = quoted(scratchFolder());
  const calls: string[] = [];
  const platform = createNodePlatform();
  const spied = (target: any) =>
    Object.fromEntries(
      Object.entries(target).map(([name, member]: [string, any]) => [
        name,
        typeof member === 'function' ? (...args: unknown[]) => (calls.push(name), member(...args)) : member,
      ]),
    );
  const host = { ...spied(platform.host), files: spied(platform.host.files) };
  const session = startSession({ ...platform, host });
  const channel = {
    emit: () => calls.push('emit'),
    readLine: () => (calls.push('prompt'), 'typed'),
    takeInterrupt: () => false,
  };
  const effects = `chdir(${folder}); $o = new stdClass; echo "out"; fwrite(STDERR, "err"); Dtor\\display(1);
    usleep(1000); $line = readline("?"); mkdir("d"); file_put_contents("d/a", "x", FILE_APPEND); rename("d/a", "d/b");
    touch("d/b"); chmod("d/b", 0600); symlink("b", "d/c"); $f = fopen("d/b", "r+"); ftruncate($f, 0); fclose($f);
    unlink("d/c"); unlink("d/b"); rmdir("d"); $last = new stdClass; 1`;
  await session.execute(effects, 1, channel, { cellId: 'a', above: [] });
  const kinds = ['emit', 'prompt', 'sleep', 'open', 'write', 'rename', 'truncate', 'link', 'remove', 'removeFolder'];
  expect(calls).toEqual(expect.arrayContaining(kinds));
  calls.length = 0;
  // %life always replays from before the birth, whichever snapshots there are.
  expect(await session.execute('%life $o', 2, channel)).toEqual({ status: 'ok' });
  expect(calls.filter((name) => name !== 'exceedsMemory')).toEqual(['emit']);
});

it.each([
  ['the clock', 'microtime() . hrtime(true) . date_create()->format("u") . uniqid("", true)'],
  ['chance', 'mt_rand() . bin2hex(random_bytes(9)) . random_int(0, 1 << 60) . (new Random\\Randomizer)->nextInt()'],
  ['a salt', 'password_hash("x", PASSWORD_BCRYPT, ["cost" => 4]) . session_create_id()'],
  ['the process', 'json_encode([getrusage(), gc_status(), memory_get_usage()])'],
  ['input', 'readline() . fgets(STDIN)'],
])('%s comes back as it was', async (_, expression) => {
  const { run } = onScreen({ a: `$seen = ${expression};`, b: 'echo $seen; $seen = 0;' });
  await run('a', undefined, { input: ['one', 'two'] });
  const { stdout } = await run('b');
  expect(await run('b')).toMatchObject({ stdout, prompts: [], text: '' });
});

describe('files', () => {
  it('are read and included as they were, even once they are gone', async () => {
    const file = join(scratchFolder(), 'lib.php');
    writeFileSync(file, '<?php function f() { return "old"; }');
    const { run, runAll } = onScreen({
      a: `require ${quoted(file)}; $size = filesize(${quoted(file)}); $missing = @file(${quoted(`${file}x`)});`,
      b: 'echo f(), $size, json_encode($missing);',
    });
    const before = await runAll();
    rmSync(file);
    writeFileSync(`${file}x`, 'new');
    expect((await run('b')).stdout).toBe(before);
  });

  it('are written once, and named when the cell that wrote them is undone', async () => {
    const file = join(scratchFolder(), 'log.txt');
    const append = (text: string) => `file_put_contents(${quoted(file)}, '${text}', FILE_APPEND);`;
    const { run } = onScreen({ a: append('a'), b: '$b = 1;', c: append('c') });
    expect((await run('a')).report.hadEffects).toBe(true);
    expect((await run('b')).report.hadEffects).toBe(false);
    await run('c');
    expect((await run('b')).text).toMatch(/what was written stays: .*log\.txt\.$/);
    expect(readFileSync(file, 'utf8')).toBe('ac');
  });

  it.each([
    ['closed', 'fopen(PATH, "w+")', 'fclose($f);'],
    ['closed by a reset', 'fopen(PATH, "x+")', '\n%reset'],
    ['closed and then removed', 'fopen(PATH, "w+")', 'fclose($f); @unlink(PATH);'],
    ['renamed and then closed', 'fopen(PATH, "w+")', '@rename(PATH, PATH . "2"); fclose($f);'],
    ['temporary', 'tmpfile()', 'fclose($f);'],
  ])('that were open are open again, at their offsets: %s', async (_, opening, ending) => {
    const { run, runAll } = onScreen({
      a: `const PATH = ${quoted(join(scratchFolder(), 'data'))}; $f = ${opening}; fwrite($f, 'abcdef'); fseek($f, 2);`,
      b: `echo fread($f, 3); ${ending}`,
    });
    expect(await runAll()).toBe('cde');
    expect([(await run('b')).stdout, (await run('b')).stdout]).toEqual(['cde', 'cde']);
  });

  it('that cannot be opened again are named', async () => {
    const file = join(scratchFolder(), 'gone.txt');
    const { run, runAll } = onScreen({ a: `$f = fopen(${quoted(file)}, 'w');`, b: 'fclose($f);' });
    await runAll();
    rmSync(file);
    expect((await run('b')).text).toMatch(/cannot be opened again: .*gone\.txt/);
    expect(existsSync(file)).toBe(false);
  });

  it.runIf(existsSync('/proc/self/fd'))('that an undone cell opened are closed', async () => {
    const { run } = onScreen({ a: `$f = fopen(${quoted(join(scratchFolder(), 'data'))}, 'w');` });
    await run('a');
    const before = readdirSync('/proc/self/fd').length;
    for (let turn = 0; turn < 30; turn++) await run('a');
    expect(readdirSync('/proc/self/fd').length).toBeLessThan(before + 5);
  });
});

it('a cell that asks more than the log holds is still rewound to', async () => {
  const { run, runAll } = onScreen({
    a: '$seen = md5(substr(random_bytes(70_000_000), -9));',
    b: 'echo $seen .= "!";',
  });
  expect((await runAll()) + (await run('b')).stdout).toMatch(/^(\w{32}!)\1$/);
});

describe('a replay that asks what the first run did not', () => {
  const logged = () => {
    const log = new HostLog();
    log.add('status', '/a', { size: 1 });
    log.startOver();
    return log;
  };

  it('is noticed', () => {
    expect(logged().nextAnswer('status', '/a')).toEqual({ size: 1 });
    expect(() => logged().nextAnswer('status', '/b')).toThrow(Diverged);
    expect(() => logged().nextAnswer('now', null)).toThrow(Diverged);
  });

  it('is given up, and the report says so', async () => {
    const platform = createNodePlatform();
    // No real host changes its name, so the log does not have it.
    const system = { ...platform.host.system, hostName: 'first' };
    const session = startSession({ ...platform, host: { ...platform.host, system } });
    const texts: string[] = [];
    const emit = (output: any) => texts.push(output.text ?? output.data['text/plain']);
    const channel = { emit, readLine: () => null, takeInterrupt: () => false };
    await session.execute('$o = new stdClass; if (gethostname() === "first") time();', 1, channel);
    system.hostName = 'second';
    await session.execute('%life $o', 2, channel);
    expect(texts.join()).toContain('cell 1 did not run the same way a second time');
  });
});
