<?php
declare(strict_types=1);
require __DIR__ . '/support.inc';

$db = shop();
$echo = $db->prepare('select :a, typeof(:a)');
foreach (['NULL', 'BOOL', 'INT', 'STR', 'LOB', 'STMT'] as $type) {
    foreach ([null, true, 7, 1.5, '12 men', PHP_INT_MAX] as $value) {
        show("$type " . json_encode($value), function () use ($echo, $type, $value) {
            $echo->bindParam('a', $value, constant("PDO::PARAM_$type"));
            return [$value, $echo->execute(), $value, $echo->fetch(PDO::FETCH_NUM)];
        });
    }
}
$stream = fopen('php://memory', 'w+');
fwrite($stream, 'from a stream');
fseek($stream, 5);
show('stream', fn () => [$echo->bindValue(1, $stream, PDO::PARAM_LOB), $echo->execute(), $echo->fetch(PDO::FETCH_NUM)]);
show('no stream', fn () => [$echo->bindValue(1, stream_context_create(), PDO::PARAM_LOB), $echo->execute()]);
foreach ([[1], [':a' => 2], ['a' => 3], ['b' => 4], [1, 2], [], [[]], [new stdClass]] as $values) {
    show('execute ' . json_encode($values), fn () => [$echo->execute($values), $echo->fetchColumn()]);
}
show('position 0', fn () => $echo->bindValue(0, 1));
show('no name', fn () => $echo->bindValue('', 1));

$insert = $db->prepare('insert into item (name, price) values (?, :price)');
$insert->bindParam(1, $name);
$insert->bindValue('price', 3, PDO::PARAM_INT | PDO::PARAM_INPUT_OUTPUT);
$insert->debugDumpParams();
foreach (['a', 'b', 'a', 'c'] as $name) show("insert $name", fn () => [$insert->execute(), $insert->rowCount(), $db->lastInsertId()]);
$insert->debugDumpParams();
$insert = $db->prepare('insert into item (name) values (?)');
foreach (['pen', 'new'] as $name) show("first fails $name", fn () => $insert->execute([$name]));

$find = $db->prepare('select id, name, price from item where id <= ?');
$find->bindColumn('name', $name);
$find->execute([2]);
$find->bindColumn(1, $id, PDO::PARAM_BOOL);
$find->bindColumn('price', $price, PDO::PARAM_INT);
show('no such column', fn () => $find->bindColumn('none', $none));
while ($find->fetch(PDO::FETCH_BOUND)) var_dump([$id, $name, $price]);
$find->bindColumn('name', $name, PDO::PARAM_LOB);
$find->execute([1]);
$find->fetch();
var_dump(stream_get_meta_data($name), stream_get_contents($name));
$find = $db->prepare('select id from item where id <= ?');
show('unread rows', fn () => [$find->execute([2]), $find->execute([0]), $find->fetch(), $find->fetch()]);
show('closed', fn () => [$find->execute([2]), $find->closeCursor(), $find->fetch(), $find->columnCount()]);

class Typed { public int $id = 1; public float $price; }
$typed = new Typed;
$find->bindParam(1, $typed->id);
var_dump($typed, $db->query("select 2 price, '5' id", PDO::FETCH_CLASS, 'Typed')->fetch());

$rows = $db->prepare("select name, price, x'00' bytes, null, id from item");
show('meta', fn () => $rows->getColumnMeta(0));
$rows->execute();
for ($column = -1; $column < 6; $column++) show("meta $column", fn () => $rows->getColumnMeta($column));
