<?php
require __DIR__ . '/pausing.inc';

function items() { return [new Item('b'), 'k' => new Item('c'), new Item('a')]; }
function byName($x, $y) { return pause($x->name <=> $y->name); }
function byValue($x, $y) { return pause($x <=> $y); }
class Slow { function __destruct() { pause(0); echo '-slow '; } }
class Built extends Item { function __construct($name) { $this->name = pause($name); } }
class Sized implements Countable { function count(): int { return pause(3); } }

check('array_map', fn() => array_map(fn($item) => pause(new Item("$item->name'")), items()));
check('array_map of two', fn() => array_map(fn($x, $y) => pause([$x, $y]), items(), [1, 2]));
check('array_map of a built-in', fn() => array_map('Fiber::suspend', [1, 2]));
check('nested', fn() => array_map(fn($row) => array_map(pause(...), $row), [[1, 2], items()]));
check('a local that suspends', fn() => array_map(function ($item) { $slow = new Slow; return $item; }, items()));
check('a result that suspends', fn() => array_filter([1, 2], function ($n) { echo $n; return new Slow; }));
check('array_filter', fn() => array_filter(items(), fn($item, $key) => pause($key !== 0), ARRAY_FILTER_USE_BOTH));
check('array_reduce', fn() => array_reduce(items(), fn($all, $item) => [...$all, pause($item)], []));
check('array_find', fn() => [array_find(items(), fn($item) => pause($item->name === 'c')), array_all([1, 0], pause(...))]);
check('array_walk', function () {
    $list = [1, [2, [3]], 4];
    array_walk_recursive($list, function (&$value, $key, $factor) { $value = pause($value * $factor); }, 2);
    return $list;
});
check('usort', function () { $list = items(); try { usort($list, 'byName'); } finally { echo count($list); } return $list; });
check('uasort of many', function () {
    $list = array_map(fn($n) => $n * 7 % 23, range(1, 22));
    uasort($list, 'byValue');
    return implode(' ', array_keys($list));
});
check('uksort', function () { $list = ['b' => 1, 'a' => 2]; @uksort($list, fn($x, $y) => pause($x > $y)); return $list; });
check('ArrayObject', function () { $list = new ArrayObject([2, 1, 3]); $list->uasort('byValue'); return (array) $list; });
check('array_udiff', fn() => array_udiff([3, 1, 2, 1], [2, 5], 'byValue'));
check('array_uintersect', fn() => array_uintersect([3, 1, 2], [2, 3], 'byValue'));
check('array_diff_ukey', fn() => array_diff_ukey(['a' => 1, 'b' => 2], ['b' => 3], 'byValue'));
check('array_udiff_assoc', fn() => array_udiff_assoc([1, 2], [1, 3], 'byValue'));
check('preg_replace_callback', function () {
    $result = preg_replace_callback(['/\d/', '/x*/'], fn($match) => pause("<$match[0]>"), ['a1b2', 'k' => 'x'], 3, $count);
    return [$result, $count];
});
check('preg_replace_callback_array', fn() => preg_replace_callback_array(['/a/' => fn() => pause('b'), '/b/' => fn() => pause('c')], 'ab'));
check('filter_var', fn() => filter_var(['a', ['b']], FILTER_CALLBACK, ['options' => fn($text) => pause("$text!")]));
check('newInstance', fn() => new ReflectionClass('Built')->newInstanceArgs(['name' => 'built']));
check('count', fn() => [count(new Sized), array_map('count', [new Sized])]);
check('trigger_error', function () {
    set_error_handler(function ($level, $message) { echo pause($message); });
    try { return trigger_error('noted'); } finally { restore_error_handler(); }
});

echo "two at once: ";
$fibers = array_map(fn($list) => new Fiber(function () use ($list) { usort($list, 'byValue'); echo implode($list); }), [[3, 1, 2], [6, 5, 4, 7]]);
foreach ($fibers as $fiber) $fiber->start();
while ($fibers = array_filter($fibers, fn($fiber) => $fiber->isSuspended())) foreach ($fibers as $at => $fiber) $fiber->resume("($at)");

gc_collect_cycles(); echo "\nin a cycle: ";
$fiber = new Fiber(function () {
    $item = new Item('local');
    array_map(function ($item) { $self = Fiber::getCurrent(); pause(0); }, [new Item('argument')]);
});
$fiber->start();
$fiber = null;
echo gc_collect_cycles(), "\ntrace:\n";
$fiber = new Fiber(fn() => array_map(function () { pause(0); return array_column(debug_backtrace(), 'line', 'function'); }, [1]));
$fiber->start();
$fiber->resume('');
echo implode(' ', $fiber->getReturn()[0]), "\n";

// This one is still suspended when the script ends.
$last = new Fiber(function () { $list = items(); usort($list, fn($x, $y) => preg_replace_callback('/./', pause(...), 'ab')); });
$last->start();
