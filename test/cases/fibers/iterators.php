<?php
require __DIR__ . '/pausing.inc';

class Rows extends Item implements RecursiveIterator {
    private $at = 0;
    function __construct(private $rows = [1, 2]) { parent::__construct('rows'); }
    function rewind(): void { echo 'r'; $this->at = pause(0); }
    function valid(): bool { echo 'v'; return pause($this->at < count($this->rows)); }
    function current(): mixed { echo 'c'; $row = $this->rows[$this->at]; return pause(is_int($row) ? new Item($row) : $row); }
    function key(): mixed { echo 'k'; return pause($this->at); }
    function next(): void { echo 'n'; $this->at = pause($this->at + 1); }
    function hasChildren(): bool { echo 'h'; return pause(is_array($this->rows[$this->at])); }
    function getChildren(): RecursiveIterator { echo 'g'; return pause(new Rows($this->rows[$this->at])); }
}
class Table implements IteratorAggregate { function getIterator(): Iterator { return pause(new Rows); } }
function lines() { yield pause(new Item('x')); yield pause(new Item('y')); }
function listed($iterable) {
    foreach ($iterable as $key => $value) echo brief([$key, $value]);
    return 'done';
}

check('foreach', fn() => listed(new Rows));
check('a temporary', function () { foreach (new Table as $row) echo 1 + strlen($row->name); });
check('yield from', fn() => listed((function () { yield from new Table; })()));
check('spread', fn() => [0, ...new Rows, ...lines()]);
check('arguments', fn() => (fn(...$all) => $all)(1.5, ...lines(), ...new Rows));
check('iterator_to_array', fn() => [iterator_to_array(lines()), iterator_count(new Table)]);
check('iterator_apply', fn() => iterator_apply(lines(), fn() => pause(true)));
check('IteratorIterator', fn() => listed(new IteratorIterator(new Table)));
check('CallbackFilterIterator', fn() => listed(new CallbackFilterIterator(lines(), fn($item, $key) => pause($key > 0))));
check('LimitIterator', fn() => listed(new LimitIterator(new InfiniteIterator(new Rows), 1, 2)));
check('NoRewindIterator', fn() => listed(new NoRewindIterator(lines())));
check('CachingIterator', fn() => listed(new CachingIterator(new Rows, CachingIterator::FULL_CACHE)));
check('AppendIterator', function () {
    $all = new AppendIterator;
    foreach ([new Rows([]), new Rows([1]), new Rows([2])] as $part) $all->append($part);
    return listed($all);
});
check('MultipleIterator', function () {
    $both = new MultipleIterator;
    $both->attachIterator(new Rows([1]));
    $both->attachIterator(lines());
    return listed($both);
});
check('RecursiveIteratorIterator', fn() => listed(new RecursiveIteratorIterator(new Rows([1, [2], 3]), RecursiveIteratorIterator::SELF_FIRST)));
check('RecursiveTreeIterator', fn() => listed(new RecursiveTreeIterator(new Rows(['a', ['b']]))));

echo 'shared by two fibers: ';
$shared = new IteratorIterator(new Rows([1, 2, 3]));
$first = new Fiber(fn() => listed($shared));
$second = new Fiber(fn() => listed(new NoRewindIterator($shared)));
$first->start();
for ($turn = 0; $turn < 4; $turn++) $first->resume('');
$second->start();
for ($turn = 0; $turn < 6; $turn++) foreach ([$first, $second] as $fiber) if ($fiber->isSuspended()) $fiber->resume('');
echo "\n";
