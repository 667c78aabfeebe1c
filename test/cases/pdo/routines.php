<?php
require __DIR__ . '/support.inc';

$db = shop();
$ask = fn ($sql) => fn () => $db->query($sql)->fetchAll(PDO::FETCH_NUM);
$db->createFunction('same', fn ($value) => $value, 1, Pdo\Sqlite::DETERMINISTIC);
$db->createFunction('truth', fn () => true);
$db->createFunction('fail', fn () => throw new LogicException('from PHP'));
$db->createFunction('price_of', fn ($id) => $db->query("select price from item where id = $id")->fetchColumn());
$db->sqliteCreateFunction('rot13', 'str_rot13');
show('values', $ask("select same(1), same(5000000000), same(1.0), same('a'), same(x'41'), same(null), truth(), rot13('a')"));
show('count', $ask('select same(1, 2)'));
show('nested', $ask('select price_of(id) from item'));
show('throws', $ask('select fail()'));
show('throws later', $ask('select case id when 2 then fail() end from item order by id'));
show('bad name', fn () => $db->createFunction(str_repeat('x', 300), 'strlen'));

$db->createAggregate('joined', fn ($soFar, $row, $value) => new Noisy("$soFar$row$value"), fn ($soFar, $rows) => "$soFar/$rows");
show('aggregate', $ask('select kind, joined(name) from item group by kind'));
show('of nothing', $ask('select joined(name) from item where 0'));
$db->createAggregate('broken', fn ($soFar, $row) => $row < 2 ? new Noisy('so far') : throw new Exception('step'), fn () => 1);
show('broken', $ask('select broken(id) from item'));

$db->createCollation('natural_order', 'strnatcmp');
$db->createCollation('wrong', fn () => 'less');
show('collation', $ask("select * from (values ('a10'), ('a9'), ('a1')) order by 1 collate natural_order"));
show('wrong', $ask("select 'a' < 'b' collate wrong"));

$db->setAuthorizer(function (...$question) {
    echo json_encode($question), "\n";
    return $question[2] === 'price' ? Pdo\Sqlite::IGNORE : ($question[0] === 9 ? Pdo\Sqlite::DENY : Pdo\Sqlite::OK);
});
show('hidden', $ask('select price from item where id = 1'));
show('denied', $ask('delete from item'));
$db->setAuthorizer(fn () => 7);
show('no verdict', $ask('select 1'));
$db->setAuthorizer(null);

foreach ([['none', 'name', 1], ['item', 'none', 1], ['item', 'name', 9], ['item', 'price', 2]] as $place) show('blob', fn () => $db->openBlob(...$place));
$blob = $db->openBlob('item', 'name', 1);
show('read', fn () => [stream_get_meta_data($blob), fread($blob, 2), feof($blob), fread($blob, 1), feof($blob), fwrite($blob, 'x')]);
fclose($blob);
$blob = $db->openBlob('item', 'kind', 1, flags: Pdo\Sqlite::OPEN_READWRITE);
show('write', fn () => [fwrite($blob, 'longer'), fwrite($blob, 'W'), fstat($blob)['size'], fclose($blob), $ask('select kind from item')()]);

[$one, $two] = [new PDO('sqlite:file:both?mode=memory&cache=shared'), new PDO('sqlite:file:both?mode=memory&cache=shared')];
$one->exec('create table shared (a); insert into shared values (1)');
show('shared', fn () => $two->query('select * from shared')->fetchAll());

register_shutdown_function(fn () => show('afterwards', $ask('select count(*) from item')));
$db->createFunction('leave', fn () => exit("exit\n"));
$db->exec('delete from item where id < 3 or leave()');
