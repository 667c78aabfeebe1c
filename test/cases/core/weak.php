<?php
class Loud { public $other; function __construct(public $name) {} function __destruct() { echo "$this->name destructed\n"; } }
$key = new Loud('key');
$weak = WeakReference::create($key);
$map = new WeakMap;
$map[$key] = new Loud('value');
var_dump($weak === WeakReference::create($key), $weak, $map, count(clone $map));
unset($key);
var_dump($weak->get(), count($map));

// A value that holds its own key keeps the entry until the collector runs.
$key = new Loud('cyclic key');
$map[$key] = [$key];
unset($key);
var_dump(count($map), gc_collect_cycles(), count($map));

$keys = [new stdClass, new stdClass, new stdClass];
foreach ($keys as $n => $key) $map[$key] = $n;
$map[$key]++;
foreach ($map as &$value) $value *= 10;
unset($value, $key, $keys[0]);
var_dump(iterator_to_array($map->getIterator(), false), isset($map[$keys[1]]), $map[new stdClass] ?? 'absent');
foreach ([fn() => $map[1], fn() => $map[] = 1, fn() => $map[new stdClass], fn() => new WeakReference, fn() => $map->x = 1] as $bad) {
    try { $bad(); } catch (Error $e) { echo $e->getMessage(), "\n"; }
}
