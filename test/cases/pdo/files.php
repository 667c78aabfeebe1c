<?php
require __DIR__ . '/support.inc';

mkdir($folder = sys_get_temp_dir() . '/' . uniqid('pdo', true));
chdir($folder);
$open = fn ($name = 'shop.db', $options = []) => new PDO("sqlite:$name", options: $options + [PDO::ATTR_TIMEOUT => 0]);
$values = fn ($db) => fn () => $db->query('select a from t')->fetchAll(PDO::FETCH_COLUMN);

foreach (['delete', 'truncate', 'persist', 'memory', 'wal'] as $mode) {
    [$one, $two] = [$open("$mode.db"), $open("$mode.db")];
    show($mode, fn () => $one->query("pragma journal_mode = $mode")->fetchColumn());
    $one->exec('create table t (a); insert into t values (1); begin; insert into t values (2)');
    show('  reads the committed', $values($two));
    show('  cannot write', fn () => $two->exec('insert into t values (3)'));
    $halfRead = $two->query('select a from t');
    show('  commit beside a reader', fn () => $one->commit());
    $halfRead = null;
    if ($one->inTransaction()) $one->commit();
    $one->exec('begin; insert into t values (4); savepoint s; delete from t; rollback to s');
    show('  own view', $values($one));
    $one = null;
    show('  closing rolled back', fn () => [$two->exec('insert into t values (5)'), $values($two)()]);
    $two = null;
    show('  reopened', fn () => [$values($open("$mode.db"))(), filesize("$mode.db"), glob("$mode.db-wal")]);
}

$db = $open();
$db->exec("create table t (a); attach 'other.db' as other; create table other.u (b);
    begin; insert into t values (1); insert into u values (2); commit; vacuum; vacuum into 'copy.db'");
show('attached', fn () => [$open('other.db')->query('select b from u')->fetchColumn(), $values($open('copy.db'))()]);
$db->exec('pragma cache_spill = on; pragma cache_size = 10; begin;
    with recursive n(i) as (select 1 union all select i + 1 from n limit 200) insert into t select zeroblob(4000) from n');
show('large rollback', fn () => [$db->rollBack(), $values($db)(), $db->query('pragma integrity_check')->fetchColumn()]);
show('read only', fn () => $open('shop.db', [Pdo\Sqlite::ATTR_OPEN_FLAGS => Pdo\Sqlite::OPEN_READONLY])->exec('delete from t'));
show('by URI', fn () => $open('file:shop.db?mode=ro')->exec('delete from t'));
show('missing', fn () => $open('file:none.db?mode=rw'));
unlink('shop.db');
show('deleted', fn () => $db->exec('delete from t'));

file_put_contents('text.db', $text = str_repeat('This is no database. ', 99));
show('no database', fn () => $open('text.db')->exec('create table t (a)'));
file_put_contents('damaged.db', $damaged = substr_replace(file_get_contents('copy.db'), str_repeat("\xff", 99), 4096, 99));
show('damaged', $values($open('damaged.db')));
var_dump(file_get_contents('text.db') === $text, file_get_contents('damaged.db') === $damaged);

$db = null;
array_map('unlink', glob('*'));
rmdir($folder);
