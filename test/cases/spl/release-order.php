<?php
class Loud { function __construct(public $name) {} function __destruct() { echo "$this->name "; } }
function fill(object $container, string $method): object {
    foreach (['a', 'b', 'c'] as $name) $container->$method(new Loud($name));
    return $container;
}
$makers = [
    'ArrayObject' => fn() => fill(new ArrayObject, 'append'),
    'SplQueue' => fn() => fill(new SplQueue, 'enqueue'),
    'SplStack' => fn() => fill(new SplStack, 'push'),
    'SplMinHeap' => fn() => fill(new SplMinHeap, 'insert'),
    'SplMaxHeap' => fn() => fill(new SplMaxHeap, 'insert'),
    'SplFixedArray' => fn() => SplFixedArray::fromArray([new Loud('a'), new Loud('b'), new Loud('c')]),
    'SplObjectStorage' => function () {
        $storage = new SplObjectStorage;
        foreach (['a', 'b'] as $name) $storage[new Loud($name)] = new Loud("data-$name");
        return $storage;
    },
    'SplPriorityQueue' => function () {
        $queue = new SplPriorityQueue;
        foreach (['a', 'b'] as $name) $queue->insert(new Loud($name), new Loud("priority-$name"));
        return $queue;
    },
];
foreach ($makers as $name => $make) {
    echo "$name\n  freed: ";
    $make();
    echo "\n  cloned: ";
    $original = $make();
    $copy = clone $original;
    unset($original);
    echo '| ';
    unset($copy);
    echo "\n  left early: ";
    foreach ($make() as $item) break;
    echo '| ';
    unset($item);
    echo "\n  collected: ";
    $cycle = new stdClass;
    $cycle->self = $cycle;
    $cycle->container = $make();
    unset($cycle);
    echo gc_collect_cycles(), "\n";
}

echo 'shrunk: ';
$fixed = SplFixedArray::fromArray([new Loud('a'), new Loud('b'), new Loud('c'), new Loud('d')]);
$fixed->setSize(2);
$fixed->setSize(0);

echo "\nconsumed: ";
$queue = fill(new SplQueue, 'enqueue');
$queue->setIteratorMode(SplDoublyLinkedList::IT_MODE_DELETE);
foreach ($queue as $item) echo "[$item->name] ";
unset($item);

echo "\nremembered by a wrapper: ";
function louds() { yield new Loud('a'); yield new Loud('b'); yield new Loud('c'); }
foreach (new CachingIterator(louds(), 0) as $item) echo "[$item->name] ";
unset($item);
echo "\nfiltered: ";
foreach (new CallbackFilterIterator(louds(), fn($loud) => $loud->name === 'b') as $item) echo "[$item->name] ";
