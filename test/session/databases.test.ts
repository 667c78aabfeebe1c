// PDO in a notebook: previews, rewinds, interrupts, and files that real PHP uses too.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { phpFlags } from '../../tools/support/programs.mjs';
import { describeWith } from '../support/needs.ts';
import { scratchFolder } from '../support/paths.ts';
import { onScreen } from '../support/screen.ts';
import { notebookWith } from '../support/session.ts';

const open = (name: string) => `$db = new PDO('sqlite:${name}', options: [PDO::ATTR_TIMEOUT => 0]);`;
const create = (name: string, mode = 'delete') =>
  `${open(name)} $db->exec('pragma journal_mode = ${mode}; create table t (a); insert into t values (1), (2), (3)');`;
const MIDWAY = `$db->beginTransaction(); $db->exec('insert into t values (4)');
  $rows = $db->query('select a from t', PDO::FETCH_COLUMN, 0); $rows->fetch();`;
const REST = `echo implode($rows->fetchAll()), $db->inTransaction() ? ' open' : ' ended';`;
const WRECK = `$rows->fetchAll(); $db->exec('delete from t; create table u as select zeroblob(9e6); commit');`;
const LIST = `echo implode($db->query('select a from t')->fetchAll(PDO::FETCH_COLUMN));`;
const CHECK = `echo $db->query('pragma integrity_check')->fetchColumn();`;
const ENDLESS = 'with recursive n(i) as (select 1 union all select i + 1 from n) select i from n where i < 0';

const newFile = () => join(scratchFolder(), 'shop.db');
const contentsBeside = (file: string) =>
  readdirSync(dirname(file)).map((name) => [name, readFileSync(join(dirname(file), name), 'latin1')]);

describe('with an open transaction and a half-read SELECT', () => {
  it('a preview leaves a database in memory as it was', async () => {
    const { run } = await notebookWith(create(':memory:'), MIDWAY);
    expect((await run(`%whatif ${WRECK} ${LIST} echo 'empty';`)).facts.output).toBe('empty');
    await run('%shutdown');
    expect((await run(`${REST} $db->rollBack(); ${LIST}`)).stdout).toBe('234 open123');
  });

  it.each(['delete', 'wal'])('a preview leaves a file as it was, in journal mode %s', async (mode) => {
    const file = newFile();
    const { run } = await notebookWith(create(file, mode), MIDWAY);
    const before = contentsBeside(file);
    const { facts } = await run(`%whatif $rows = null; $db->exec('delete from t'); $db->commit(); ${LIST} ${CHECK}`);
    expect(facts.output).toBe('ok');
    await run('%shutdown');
    expect(contentsBeside(file)).toEqual(before);
    expect((await run(`${REST} $db->commit(); ${open(file)} ${LIST}`)).stdout).toBe('234 open1234');
  });

  it('a rewind restores a database in memory', async () => {
    const screen = onScreen({ a: create(':memory:'), b: MIDWAY, c: WRECK });
    await screen.runAll();
    expect((await screen.run('c', `${REST} $db->rollBack(); ${LIST}`)).stdout).toBe('234 open123');
    expect((await screen.run('c', `${REST} $db->commit(); ${LIST}`)).stdout).toBe('234 open1234');
  });

  it.each(['delete', 'wal'])('a rewind keeps what was committed to a file, in journal mode %s', async (mode) => {
    const file = newFile();
    const screen = onScreen({ a: create(file, mode), b: MIDWAY, c: `${REST} $db->rollBack();` });
    await screen.runAll();
    const commit = `${REST} $db->commit(); $db->exec('insert into t values (5)');`;
    expect((await screen.run('c', commit)).stdout).toBe('234 open');

    const stale = await screen.attempt('c');
    expect(JSON.stringify(stale.outcome)).toContain('database is locked');
    expect(stale.text).toContain('has changed since this transaction or query began');
    expect((await screen.run('b', `${LIST} ${CHECK}`)).stdout).toBe('12345ok');
  });
});

it('replays the clock and the random numbers that SQLite was given', async () => {
  const noise = `$db->exec("insert into t values (random()), (julianday('now'))");`;
  const screen = onScreen({ a: create(':memory:') + noise, b: `$other = 1; ${LIST}` });
  const first = await screen.runAll();
  expect((await screen.run('b')).stdout).toBe(first);
});

describe('the magics', () => {
  it('show what a statement holds', async () => {
    const { run } = await notebookWith(`${open(':memory:')} $query = $db->prepare('select :a'); $db = null;`);
    expect((await run('%why #1')).text).toContain('$query → connection');
    const { facts } = await run('%whatif $query = null');
    expect(facts.steps.map(({ connection }: any) => connection)).toEqual([undefined, 'closes sqlite::memory:']);
    expect(facts.warnings).toEqual([]);
  });

  it('say when a connection closes, and that its transaction is lost', async () => {
    const { run } = await notebookWith(`${open(':memory:')} $db->beginTransaction(); $all = [$db];`);
    const { facts } = await run('%shutdown --after fatal');
    expect(facts.steps).toMatchObject([
      { object: 'PDO#1', phase: 'connections', connection: 'rolls back its transaction, and closes sqlite::memory:' },
    ]);
    expect(facts.warnings).toContain('PDO#1 goes with a transaction open, so what it has not committed is lost.');
  });
});

it('interrupts a runaway query, and the connection goes on', async () => {
  const { run, attempt } = await notebookWith(create(':memory:'), MIDWAY);
  const stop = (code: string) => attempt(code, { interruptAfterPolls: 8 });
  expect((await stop(`try { $db->query('${ENDLESS}'); } catch (Throwable) {}`)).outcome.status).not.toBe('ok');
  expect((await stop(`%whatif $db->exec('insert into t ${ENDLESS}')`)).outcome.status).not.toBe('ok');
  expect((await run(REST)).stdout).toBe('234 open');
  expect((await stop(`$db->exec('insert into t ${ENDLESS}');`)).text).toContain('rolled its whole transaction back');
  expect((await run(LIST)).stdout).toBe('123');
});

it('survives a fatal error in a function that SQL calls', async () => {
  const { run, attempt } = await notebookWith(create(':memory:'));
  const fatal = `@$db->sqliteCreateFunction('f', fn () => eval('class stdClass {}'));
    $db->exec('update t set a = f()');`;
  expect(JSON.stringify((await attempt(fatal)).outcome)).toContain('stdClass');
  expect((await run(LIST + CHECK)).stdout).toBe('123ok');
});

it('points from another driver to SQLite', async () => {
  const { text, outcome } = await (await notebookWith()).attempt(`new PDO('mysql:dbname=shop');`);
  expect(JSON.stringify(outcome)).toContain('could not find driver');
  expect(text).toContain("new PDO('sqlite::memory:')");
});

describeWith(['php8.5'], 'a file that real PHP uses too', (php) => {
  const onPhp = (code: string) => execFileSync(php, [...phpFlags, '-r', code], { encoding: 'utf8' });

  it.each(['delete', 'wal'])('loses no commit of either, in journal mode %s', async (mode) => {
    const file = newFile();
    const { run, attempt } = await notebookWith(create(file, mode));
    const insert = (value: number) => `$db->exec('insert into t values (${value})');`;
    expect(onPhp(open(file) + LIST + insert(4))).toBe('123');
    await run(`${insert(5)} $db->beginTransaction(); ${insert(0)}`);
    onPhp(open(file) + insert(6));
    expect(JSON.stringify((await attempt('$db->commit();')).outcome)).toContain('database is locked');
    await run(`${insert(7)} $db = null;`);
    expect(onPhp(open(file) + LIST + CHECK)).toBe('1234567ok');
  });

  it('loses no commit while PHP keeps opening the file', async () => {
    const file = newFile();
    const { run } = await notebookWith(create(file), '$db->setAttribute(PDO::ATTR_TIMEOUT, 60);');
    const watch = `echo 'ready'; while (true) { usleep(500); ${open(file)}
      try { $db->query('select count(*) from t'); } catch (PDOException) {} }`;
    const other = spawn(php, [...phpFlags, '-r', watch]);
    try {
      await once(other.stdout, 'data');
      await run(`for ($i = 0; $i < 20; $i++) $db->exec('update t set a = randomblob(99999) where rowid = 1;
        insert into t values (4)');`);
    } finally {
      other.kill();
      await once(other, 'exit');
    }
    expect(onPhp(`${open(file)} echo $db->query('select count(*) from t')->fetchColumn(); ${CHECK}`)).toBe('23ok');
  });

  it('is verified on a copy, which no other driver is', async () => {
    const file = newFile();
    const { run } = await notebookWith(`chdir('${dirname(file)}'); ${create('shop.db')} ${LIST}`);
    const before = contentsBeside(file);
    expect((await run(`%verify --php ${php}`)).facts.agrees).toBe(true);
    expect(contentsBeside(file)).toEqual(before);
    await run(`if (false) new PDO('mysql:dbname=shop');`);
    expect((await run(`%verify --php ${php}`)).text).toContain('can reach beyond a scratch copy');
  });

  it.runIf(existsSync('/proc/locks'))('respects its lock, and undoes its transaction if it crashes', async () => {
    const file = newFile();
    const { run, attempt } = await notebookWith(create(file));
    const spill = `$db->exec('pragma cache_size = 1; begin; delete from t; insert into t values (zeroblob(999999))');`;
    const other = spawn(php, [...phpFlags, '-r', `${open(file)} ${spill} echo 'locked'; fgets(STDIN);`]);
    try {
      await once(other.stdout, 'data');
      const before = contentsBeside(file);
      expect(JSON.stringify((await attempt(LIST)).outcome)).toContain('database is locked');
      expect(contentsBeside(file)).toEqual(before);
    } finally {
      other.kill('SIGKILL');
      await once(other, 'exit');
    }
    expect((await run(`$db->setAttribute(PDO::ATTR_TIMEOUT, 30); ${LIST} ${CHECK}`)).stdout).toBe('123ok');
  });
});
