<?php
// Closures made and called in a loop, callbacks of built-ins, and a pipeline of generators.
function numbers(int $count): Generator {
    for ($i = 0; $i < $count; $i++) yield $i;
}
function mapped(iterable $items, Closure $change): Generator {
    foreach ($items as $key => $item) yield $key => $change($item);
}
function filtered(iterable $items, Closure $test): Generator {
    foreach ($items as $item) if ($test($item)) yield $item;
}
function adder(int $step): Closure {
    return fn (int $value) => $value + $step;
}

$total = 0;
$count = function (int $value) use (&$total) { $total += $value; };
foreach (filtered(mapped(numbers(2_500_000), fn ($n) => $n * 3), fn ($n) => $n % 2 === 0) as $value) $count($value & 255);
for ($i = 0; $i < 1_500_000; $i++) $total += adder($i & 15)(1);
$list = range(1, 1000);
for ($i = 0; $i < 1000; $i++) {
    $total += array_reduce(array_filter(array_map(fn ($n) => $n + $i, $list), fn ($n) => $n & 1), fn ($sum, $n) => $sum + $n, 0);
}
echo $total, "\n";
