<?php
function attempt(Closure $body) { try { echo json_encode($body()), "\n"; } catch (Throwable $e) { echo $e::class, ': ', $e->getMessage(), "\n"; } }
$source = ['b' => 2, 'a' => 1, 'none' => null];
$object = new ArrayObject($source);
$object[] = 'appended';
$object['list'][] = 'nested';
$object['a']++;
attempt(fn() => [$source, $object, count($object), isset($object['none']), $object->offsetExists('none'), $object['missing'] ?? 'default']);
attempt(fn() => $object['missing']);
attempt(fn() => $object[[]]);
attempt(fn() => [$object->ksort(), array_keys((array) $object)]);
attempt(fn() => $object->uasort(function () use ($object) { $object[] = 1; }));
attempt(fn() => [serialize($object), unserialize(serialize($object)) == $object, $object->serialize()]);

$iterator = $object->getIterator();
$copy = clone $object;
foreach ($iterator as $key => $value) if ($key === 'a') unset($object['b']);
attempt(fn() => [count($iterator), count($copy), $iterator->valid()]);
attempt(fn() => $iterator->seek(9));
foreach ($object as &$value) $value = 0;
unset($value);
var_dump($object);

$properties = new ArrayObject(['x' => 1], ArrayObject::ARRAY_AS_PROPS);
$properties->y = [];
$properties->y[] = 2;
unset($properties->x);
attempt(fn() => [$properties, isset($properties->y), get_object_vars($properties), $properties->exchangeArray([3]), $properties]);

class Point { public $x = 1; protected $y = 2; }
$wrapper = new ArrayObject($point = new Point);
$wrapper['x'] = 5;
attempt(fn() => [$point, count($wrapper), iterator_to_array($wrapper)]);
attempt(fn() => $wrapper->append(1));

class Logged extends ArrayObject {
    function offsetGet($key): mixed { echo "get $key, "; return parent::offsetGet($key); }
    function offsetExists($key): bool { echo "exists $key, "; return parent::offsetExists($key); }
    function offsetSet($key, $value): void { echo "set $key, "; parent::offsetSet($key, $value); }
}
$logged = new Logged(['a' => 0]);
attempt(fn() => [isset($logged['a']), empty($logged['a']), $logged['b'] ?? null, $logged['a'] += 2, $logged->append(3)]);
