<?php
class Noisy {
    public function __construct(public string $name, public $held = null) {}
    public function __destruct() { echo "destruct $this->name\n"; }
}
$class = new ReflectionClass(Noisy::class);

echo "-- never initialized\n";
$captured = new Noisy('captured');
$ghost = $class->newLazyGhost(function ($self) use ($captured) { $self->name = 'ghost'; });
unset($captured, $ghost);

echo "-- the initializer goes once it has run\n";
$captured = new Noisy('captured');
$proxy = $class->newLazyProxy(function () use ($captured) { return new Noisy('real'); });
unset($captured);
echo $proxy->name, "\n";
debug_zval_dump($proxy->held);
$copy = clone $proxy;
var_dump($copy);
unset($proxy, $copy);

echo "-- a failure is undone\n";
foreach (['newLazyGhost', 'newLazyProxy'] as $make) {
    $lazy = $class->$make(function ($self) {
        $self->held = new Noisy('half done');
        throw new Exception('failed');
    });
    try { $lazy->name; } catch (Exception $e) { echo $e->getMessage(), "\n"; }
    var_dump($lazy);
    unset($e, $lazy);
}

echo "-- reset\n";
$object = new Noisy('first', new Noisy('inner'));
$class->resetAsLazyGhost($object, function ($self) { $self->name = 'second'; });
echo $object->name, "\n";
unset($object);

echo "-- a cycle through the initializer\n";
$ghost = $class->newLazyGhost(function () use (&$ghost) {});
unset($ghost);
var_dump(gc_collect_cycles());

echo "-- filled by hand\n";
$ghost = $class->newLazyGhost(fn() => print "not called\n");
$class->getProperty('name')->setRawValueWithoutLazyInitialization($ghost, 'by hand');
var_dump($class->getProperty('held')->isLazy($ghost));
$class->getProperty('held')->skipLazyInitialization($ghost);
var_dump($ghost);
