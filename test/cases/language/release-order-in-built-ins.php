<?php
class Watcher {
    public $other;
    public function __construct(public string $name = 'watcher') {}
    public function __destruct() { echo "$this->name sees ", get_debug_type($GLOBALS['target'] ?? null), "\n"; }
}

// A built-in empties its output variable before it fills it.
$target = new Watcher;
preg_match('/a/', 'a', $target);
$target = new Watcher;
str_replace('a', 'b', 'aa', $target);
$target = new Watcher;
extract(['target' => 1]);

// An unused result goes before the object whose method returned it.
function queue(): SplQueue {
    $queue = new SplQueue;
    $queue[] = new Watcher('first');
    $queue[] = new Watcher('second');
    return $queue;
}
for ($i = 0; $i < 120; $i++) {
    ob_start();
    queue()->pop();
    $orders[ob_get_clean()] = true;
}
print_r(array_keys($orders));

// The collector counts the iterator that an outer iterator keeps open.
$cycle = new Watcher;
$cycle->other = new LimitIterator(new ArrayIterator([$cycle]));
unset($cycle);
var_dump(gc_collect_cycles());
