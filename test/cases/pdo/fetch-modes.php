<?php
require __DIR__ . '/support.inc';

#[AllowDynamicProperties]
class Tool
{
    private $name = 'unset';
    public int|string $id;
    function __construct(...$args) { echo "new $this->name ", json_encode($args), "\n"; }
}
class Stored implements Serializable
{
    public $data;
    function serialize() {}
    function unserialize($data) { $this->data = $data; }
    function __serialize() { return []; }
    function __unserialize($data) {}
}

$db = shop();
$all = fn (...$args) => fn () => $db->query('select kind, name, id from item order by id')->fetchAll(...$args);
foreach (['DEFAULT', 'LAZY', 'ASSOC', 'NUM', 'BOTH', 'OBJ', 'BOUND', 'COLUMN', 'CLASS', 'INTO', 'FUNC', 'NAMED', 'KEY_PAIR'] as $name) {
    $mode = constant("PDO::FETCH_$name");
    show("one $name", fn () => $db->query('select id, name from item')->fetch($mode));
    show("all $name", $all($mode));
    if ($name === 'BOUND') continue;
    show("group $name", $all($mode | PDO::FETCH_GROUP));
    show("unique $name", $all($mode | PDO::FETCH_UNIQUE));
}
foreach ([0, PDO::FETCH_GROUP, PDO::FETCH_UNIQUE] as $flag) {
    foreach ([0, 1, 2, 3, -1, '1', null] as $column) show("column $flag $column", $all(PDO::FETCH_COLUMN | $flag, $column));
}
show('class', $all(PDO::FETCH_CLASS, 'Tool', [1, 'two' => 2]));
show('late', $all(PDO::FETCH_CLASS | PDO::FETCH_PROPS_LATE, 'Tool'));
show('class from a column', fn () => array_map('get_class', $all(PDO::FETCH_CLASS | PDO::FETCH_CLASSTYPE)()));
show('and grouped', $all(PDO::FETCH_CLASS | PDO::FETCH_CLASSTYPE | PDO::FETCH_GROUP));
show('serialized', fn () => $db->query('select name from item')->fetchAll(PDO::FETCH_CLASS | PDO::FETCH_SERIALIZE, 'Stored'));
show('function', $all(PDO::FETCH_FUNC, fn (...$values) => implode('/', $values)));
show('grouped function', $all(PDO::FETCH_FUNC | PDO::FETCH_GROUP, fn (...$values) => implode('/', $values)));
foreach ([[8, 'None'], [8, 5], [8, 'stdClass', [1]], [8, 'Tool', 1], [8, 'Tool', [], 1], [10, 'none'], [10, null], [2, 1], [13], [-1], [2 | 256], [7, 1, []], [9, 1], [9]] as $args) {
    show('fetchAll ' . json_encode($args), $all(...$args));
    show('setFetchMode', fn () => $db->query('select 1')->setFetchMode(...$args));
    show('query', fn () => $db->query('select 1', ...$args));
}
show('pairs', fn () => $db->query('select price, name from item')->fetchAll(PDO::FETCH_KEY_PAIR));
show('same names', fn () => $db->query('select 1 a, 2 a, 3 a, 4 "0", 5 "9"')->fetch(PDO::FETCH_NAMED));
show('both', fn () => $db->query('select 7 "1", 8 a, 9 "0"')->fetch());
show('object', fn () => $db->query('select name, id from item')->fetchObject('Tool', ['x']));
show('no class', fn () => $db->query('select 1')->fetchObject('None'));
show('column', fn () => [($rows = $db->query('select id, price from item'))->fetchColumn(1), $rows->fetchColumn(), $rows->fetchColumn(1), $rows->fetchColumn()]);
$into = new stdClass;
show('into', fn () => [$db->query('select name from item', PDO::FETCH_INTO, $into)->fetch() === $into, $into]);
show('types', fn () => $db->query("select 9223372036854775807, -1, 1.0, 1e100, null, x'', 'é' || char(0) || 'z', \"quoted\"")->fetch(PDO::FETCH_NUM));

$rows = $db->query('select id from item');
show('changed meanwhile', fn () => $rows->fetchAll(PDO::FETCH_FUNC, fn () => $rows->setFetchMode(PDO::FETCH_NUM)));

foreach ($db->query('select name from item', PDO::FETCH_OBJ) as $key => $row) var_dump($key, $row);
$iterator = $db->query('select id from item', PDO::FETCH_COLUMN, 0)->getIterator();
show('iterator', fn () => [spl_object_id($iterator), iterator_to_array($iterator), $iterator->key()]);
show('again', fn () => $iterator->rewind());
show('not executed', fn () => iterator_to_array($db->prepare('select 1')));

$rows = $db->query('select id, name, price from item');
$row = $rows->fetch(PDO::FETCH_LAZY);
var_dump($row, $rows->fetch(PDO::FETCH_LAZY) === $row, $row->name, $row[0], $row['1'], $row->none, $row->queryString);
$rows->fetch();
var_dump(isset($row->price), isset($row[2]), isset($row['2']), empty($row['name']), isset($row[3]));
show('write', fn () => $row->name = 1);
show('append', fn () => $row[] = 1);
show('unset', function () use ($row) { unset($row[0]); });
show('new', fn () => new PDORow);
show('read only', fn () => $rows->queryString = '');
var_dump($db == shop(), $rows == $rows, $db == true, $rows == false, $rows != null);

foreach ([[PDO::ATTR_STRINGIFY_FETCHES => true], [PDO::ATTR_ORACLE_NULLS => PDO::NULL_EMPTY_STRING, PDO::ATTR_CASE => PDO::CASE_UPPER],
    [PDO::ATTR_ORACLE_NULLS => PDO::NULL_TO_STRING, PDO::ATTR_DEFAULT_FETCH_MODE => PDO::FETCH_NUM]] as $options) {
    show('attributes', fn () => shop($options)->query('select name, price, id from item')->fetchAll());
}
