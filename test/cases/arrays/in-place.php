<?php
function show(...$values) { echo json_encode($values), "\n"; }
$mixed = [5 => 'a', 'k' => 'b', 9 => 'c'];
show(array_shift($mixed), $mixed, array_unshift($mixed, 'x', 'y'), $mixed, array_pop($mixed), array_push($mixed, 'z'), $mixed);
show(array_splice($mixed, -3, 2, ['key' => 'p']), $mixed);
show(end($mixed), key($mixed), prev($mixed), next($mixed), next($mixed), key($mixed), reset($mixed));

$queue = [1, 2, 3, 4];
$copy = $queue;
foreach ($queue as &$item) show($item, array_shift($queue));
unset($item);
show($queue, $copy);

$queue = [];
$sum = 0;
for ($n = 0; $n < 3000; $n++) {
    array_push($queue, $n, -$n);
    $sum += array_shift($queue) * ($n % 7);
}
show($sum, count($queue), array_is_list($queue), $queue[0], array_key_last($queue));

$words = ['b10', 'B9', 'a', '10', 9, 1.5, true, null];
foreach ([SORT_REGULAR, SORT_NUMERIC, SORT_STRING, SORT_NATURAL | SORT_FLAG_CASE] as $flags) {
    [$up, $down] = [$words, $words];
    sort($up, $flags);
    arsort($down, $flags);
    show($up, $down);
}
$numbers = array_map(fn($n) => $n * 7 % 19, range(1, 19));
usort($numbers, function ($a, $b) { echo "$a:$b "; return $a <=> $b; });
[$ranks, $names] = [[2, 1, 2], ['x', 'k' => 'y', 'z']];
show(array_multisort($ranks, SORT_DESC, $names, SORT_DESC), $ranks, $names);
$nested = ['a' => [1, 2], 3];
array_walk_recursive($nested, function (&$value, $key, $factor) { $value = "$key:" . $value * $factor; }, 10);
show($nested);
