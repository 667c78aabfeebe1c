<?php
require __DIR__ . '/support.inc';

foreach ([PDO::ERRMODE_SILENT, PDO::ERRMODE_WARNING, PDO::ERRMODE_EXCEPTION] as $mode) {
    $db = shop([PDO::ATTR_ERRMODE => $mode]);
    $insert = $db->prepare('insert into item (name) values (?)');
    show('fresh', fn () => [$insert->errorCode(), $insert->errorInfo(), $db->errorCode()]);
    foreach ([
        fn () => $db->exec('nonsense'),
        fn () => $db->prepare('select * from none'),
        fn () => $db->query('insert into item (id) values (1)'),
        fn () => $insert->execute(['pen']),
        fn () => $db->query('select abs(-9223372036854775805 - id) from item order by id')->fetchAll(),
        fn () => $db->getAttribute(PDO::ATTR_TIMEOUT),
        fn () => $insert->nextRowset(),
        fn () => $db->query('select 1')->fetch(PDO::FETCH_KEY_PAIR),
        fn () => $db->quote("a\0b"),
        fn () => $db->query('-- nothing'),
        fn () => $db->prepare('select 1', [PDO::ATTR_CURSOR => PDO::CURSOR_SCROLL]),
    ] as $number => $action) {
        show("$mode.$number", $action);
        echo json_encode([$db->errorCode(), $db->errorInfo(), $insert->errorInfo(), spl_object_id(new stdClass)]), "\n";
    }
}
$db->setAttribute(Pdo\Sqlite::ATTR_EXTENDED_RESULT_CODES, true);
show('extended', fn () => $db->exec('insert into item (id) values (1)'));
show('empty', fn () => $db->exec(''));
show('quote', fn () => $db->quote("it's"));
show('commit', fn () => $db->commit());
show('begin twice', fn () => [$db->exec('begin'), $db->inTransaction(), $db->beginTransaction()]);
show('roll back', fn () => [$db->exec('delete from item'), $db->rollBack(), $db->query('select count(*) from item')->fetchColumn()]);

class Own extends PDO {}
class Lazy extends PDO { function __construct() {} }
class Plain extends PDOStatement {}
class Open extends PDOStatement { function __construct() {} }
class Hidden extends PDOStatement { private function __construct(public $tag = null) {} }
foreach (['none', 'none:', 'sqlite:/no/such/folder/db', 'sqlite:/', 'sqlite:', 'uri:data:,sqlite::memory:'] as $dsn) show($dsn, fn () => new PDO($dsn));
show('connect', fn () => get_class(PDO::connect('sqlite::memory:')));
show('own', fn () => Own::connect('sqlite::memory:'));
show('unconnected', fn () => (new Lazy)->exec('select 1'));
show('unprepared', fn () => (new Plain)->fetch());
show('clone', fn () => clone $db);
show('serialize', fn () => serialize($insert));
foreach ([[3, 9], [3, '1'], [3, []], [8, 9], [19, 0], [19, [8]], [17, 'a'], [99, 1], [1005, 1], [1005, 7], [13, 1], [13, []], [13, ['None']],
    [13, ['Own']], [13, ['Open']], [13, ['Plain', 1]], [13, ['Plain', []]], [13, ['Hidden', ['tag']]]] as [$attribute, $value]) {
    $db = shop();
    show("set $attribute " . json_encode($value), fn () => [$db->setAttribute($attribute, $value), $db->query('select 1'), $db->getAttribute($attribute)]);
    show('  at once', fn () => shop([$attribute => $value]));
    show('  for one', fn () => shop()->prepare('select 1', [$attribute => $value]));
}
$rows = $db->prepare('select * from item');
show('statement', fn () => [$rows->getAttribute(1001), $rows->getAttribute(1003), $rows->setAttribute(1004, 2), $rows->execute(), $rows->fetchColumn(3), $rows->getAttribute(1004)]);
try { new PDO('none:', 'me', 'secret'); } catch (PDOException $error) { echo get_class($error->getTrace()[0]['args'][2]), "\n"; }
