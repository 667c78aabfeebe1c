<?php
function attempt(callable ...$actions) {
    foreach ($actions as $action) {
        try { var_dump($action()); } catch (Throwable $e) { echo get_class($e), ": ", $e->getMessage(), "\n"; }
    }
}
#[AllowDynamicProperties]
class Row { public $b = 'z'; private $c = 'a'; }
$row = new Row;
$row->a = 'm';
@new ArrayObject($row)->asort();
var_dump($row, serialize($row));

[$lower, $higher] = [new SplObjectStorage, new SplObjectStorage];
[$lower[$row], $higher[$row]] = [1, 2];
attempt(
    fn() => $lower <=> $higher,
    fn() => new SplObjectStorage <=> $lower,
    fn() => new LimitIterator(new EmptyIterator)->__construct(new EmptyIterator),
    fn() => iterator_apply(new ArrayIterator([1]), fn() => 1, ['name' => 1]),
    fn() => new SplTempFileObject()->ftruncate(-1),
);
