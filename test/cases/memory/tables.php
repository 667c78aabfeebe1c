<?php
function cost(string $what, Closure $make): void {
    $make();
    $before = memory_get_usage();
    $kept = $make();
    $bytes = memory_get_usage() - $before;
    echo "$what: $bytes\n";
}
function listOf(int $count): array {
    for ($list = [], $i = 0; $i < $count; $i++) $list[] = $i;
    return $list;
}

foreach ([1, 8, 9, 128, 129, 100_000, 200_000] as $count) cost("a list of $count", fn() => listOf($count));
cost('a list with one name', function () { $list = listOf(8); $list['name'] = 1; return $list; });
cost('a list with a gap', function () { $list = listOf(5); $list[15] = 1; return $list; });
cost('a list with a wide gap', function () { $list = listOf(5); $list[16] = 1; return $list; });
cost('a refilled hole', function () { $list = listOf(5); unset($list[1]); $list[1] = 1; return $list; });
cost('an emptied list', function () { $list = listOf(100); while ($list) array_pop($list); return $list; });
foreach ([900, 1000] as $count) {
    cost("a queue of $count", function () use ($count) {
        for ($queue = [], $i = 0; $i < 5000; $i++) { $queue[-1 - $i] = 1; unset($queue[$count - 1 - $i]); }
        return $queue;
    });
}
cost('a sorted list', function () { $list = listOf(100); sort($list); return $list; });
cost('sorted with its keys', function () { $list = listOf(100); asort($list); return $list; });
cost('an unserialized list', fn() => unserialize(serialize(listOf(100))));
cost('a filtered list', fn() => array_filter(listOf(100), fn($n) => $n > 90));

class Point { public $x; public $y; }
class Lookup { public $x; function __get($name) {} }
function counting($from) { for ($n = $from; ; $n++) yield $n; }
cost('an object', fn() => new Point);
cost('an object with __get', fn() => new Lookup);
cost('an object that was walked', function () { foreach ($point = new Point as $value); return $point; });
cost('a closure', fn() => function () {});
cost('a closure that captures', fn() => fn() => $count);
cost('a generator', fn() => counting(1));
cost('an exception', fn() => new Exception);

foreach ([7, 8, 100, 3047, 3048, 3_000_000] as $length) cost("a string of $length", fn() => strrev(str_repeat('x', $length)));
cost('a repeated string', fn() => str_repeat('x', 100));
cost('a formatted string', fn() => sprintf('%05d', $count));
cost('an escaped string', fn() => htmlspecialchars("<$count>"));
