<?php
// Each container holds the object that holds it. Only the collector can free them, and only if it sees inside.
class Owner { public $held; function __construct(public $name) {} function __destruct() { echo "$this->name destructed, "; } function method() {} }
function with(object $container, string $method, ...$arguments): object { $container->$method(...$arguments); return $container; }
function started(Iterator $iterator): Iterator { $iterator->rewind(); return $iterator; }
$holders = [
    fn($owner) => new ArrayObject([$owner]),
    fn($owner) => new ArrayIterator([$owner]),
    fn($owner) => (new ArrayObject([$owner]))->getIterator(),
    fn($owner) => with(new SplQueue, 'push', $owner),
    fn($owner) => with(new SplMinHeap, 'insert', $owner),
    fn($owner) => with(new SplPriorityQueue, 'insert', 1, $owner),
    fn($owner) => SplFixedArray::fromArray([$owner]),
    fn($owner) => with(new SplObjectStorage, 'offsetSet', $owner),
    fn($owner) => with(new SplObjectStorage, 'offsetSet', new stdClass, $owner),
    fn($owner) => with(new MultipleIterator, 'attachIterator', new ArrayIterator([$owner])),
    fn($owner) => started(new IteratorIterator(new ArrayIterator([$owner]))),
    fn($owner) => started(new CachingIterator(new ArrayIterator([$owner]), CachingIterator::FULL_CACHE)),
    fn($owner) => started(new RecursiveIteratorIterator(new RecursiveArrayIterator([[$owner]], RecursiveArrayIterator::CHILD_ARRAYS_ONLY))),
    fn($owner) => with(new AppendIterator, 'append', new ArrayIterator([$owner])),
    fn($owner) => new CallbackFilterIterator(new EmptyIterator, [$owner, 'method']),
];
foreach ($holders as $hold) {
    $owner = new Owner('');
    $owner->held = $hold($owner);
    $owner->name = $owner->held::class;
    $weak = WeakReference::create($owner->held);
    unset($owner);
    echo $weak->get() ? 'alive, ' : 'gone too soon, ';
    gc_collect_cycles();
    echo $weak->get() ? "leaked\n" : "freed\n";
}
