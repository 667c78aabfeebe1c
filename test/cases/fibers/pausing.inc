<?php
// Runs work that suspends: to its end, then with an exception thrown in at each suspension, then dropped at each.

class Item {
    function __construct(public $name) {}
    function __destruct() { echo "-$this->name "; }
}

function pause($value) { echo Fiber::suspend(); return $value; }

function brief($value) {
    if ($value instanceof Item) return $value->name;
    if (is_object($value)) return get_class($value) . '#' . spl_object_id($value);
    if (!is_array($value)) return var_export($value, true);
    $parts = [];
    foreach ($value as $key => $item) $parts[] = "$key:" . brief($item);
    return '[' . implode(',', $parts) . ']';
}

function runUpTo($work, $stop, $ending) {
    $fiber = new Fiber(function () use ($work) {
        try { echo brief($work()), ' '; } catch (Throwable $error) { echo $error->getMessage(), ' '; }
    });
    $fiber->start();
    for ($count = 0; $fiber->isSuspended(); $count++) {
        if ($count !== $stop) $fiber->resume('.');
        elseif ($ending === 'throw') $fiber->throw(new Exception('!'));
        else break;
    }
    $fiber = null;
    echo "| ";
    return $count;
}

function check($name, $work) {
    echo "$name: ";
    $count = runUpTo($work, -1, '');
    $stops = $count > 4 ? [0, 1, $count >> 1, $count - 1] : array_keys(array_fill(0, $count, 0));
    foreach (['throw', 'drop'] as $ending) {
        echo "\n  $ending: ";
        foreach ($stops as $stop) runUpTo($work, $stop, $ending);
    }
    echo '#', spl_object_id(new stdClass), "\n";
}
