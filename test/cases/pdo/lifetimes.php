<?php
require __DIR__ . '/support.inc';

class Watched extends PDO
{
    function __destruct() { echo "connection destructed\n"; }
}

echo "-- a statement keeps its connection, and a lazy row its statement\n";
$row = (new Watched('sqlite::memory:'))->query('select 1')->fetch(PDO::FETCH_LAZY);
echo "still open\n";
$row = null;

echo "-- a failed query does not\n";
$db = new Watched('sqlite::memory:', options: [PDO::ATTR_ERRMODE => PDO::ERRMODE_SILENT]);
$db->query('select abs(-9223372036854775807 - 1)');
$db = null;

echo "-- the order in which a statement lets go\n";
$rows = (new Watched('sqlite::memory:'))->prepare('select ?, ?');
$rows->setFetchMode(PDO::FETCH_INTO, new Noisy('target'));
$column = new Noisy('column');
$rows->bindColumn(1, $column, PDO::PARAM_INT);
$rows->bindValue(2, new Noisy('replaced'), PDO::PARAM_LOB);
$rows->bindValue(2, new Noisy('second'), PDO::PARAM_LOB);
$rows->bindValue(1, new Noisy('converted at once'));
unset($column);
echo "bound\n";
$rows = null;

echo "-- the order in which a connection lets go\n";
$db = shop();
$db->createCollation('first', [new Noisy('collation'), '__toString']);
foreach (['old', 'new'] as $name) $db->createFunction('f', [new Noisy("$name function"), '__toString']);
$db->setAuthorizer([new Noisy('authorizer'), '__toString']);
$db->setAttribute(PDO::ATTR_STATEMENT_CLASS, ['PDOStatement', [new Noisy('argument')]]);
$db = null;

echo "-- the collector sees a callback\n";
$holder = new Noisy('with a callback');
$holder->other = shop();
$holder->other->createFunction('f', fn () => $holder);
$holder = null;
var_dump(gc_collect_cycles());

echo "-- and a statement's connection\n";
class Caching extends Watched { public $statement; }
$db = new Caching('sqlite::memory:');
$db->statement = $db->query('select 1');
$db = null;
var_dump(gc_collect_cycles());

echo "-- but not a bound value\n";
$holder = new Noisy('bound to its own statement');
$holder->other = shop()->prepare('select ?');
$holder->other->bindValue(1, $holder, PDO::PARAM_LOB);
$holder = null;
var_dump(gc_collect_cycles());

echo "-- a persistent connection outlives its object\n";
$open = fn ($key = true) => new PDO('sqlite::memory:', options: [PDO::ATTR_PERSISTENT => $key]);
$db = $open();
$db->exec('create table kept (a); insert into kept values (1); begin; insert into kept values (2)');
@$db->sqliteCreateFunction('f', [new Noisy('persistent function'), '__toString']);
$open();
show('after a second object', fn () => $db->inTransaction());
$db = null;
show('rows', fn () => $open()->query('select * from kept')->fetchAll(PDO::FETCH_COLUMN));
show('function', fn () => $open()->query('select f()'));
show('other key', fn () => $open('other')->query('select * from kept'));
echo "end\n";
