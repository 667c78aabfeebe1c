<?php
class Base { public $plain; }
class Doubling extends Base {
    public $plain { get => parent::$plain::get(); set { parent::$plain::set(value: $value * 2); } }
    public $untyped { get => $this->untyped; }
}
$lazy = (new ReflectionClass(Doubling::class))->newLazyProxy(fn() => new Doubling);
foreach ([new Doubling, $lazy] as $object) {
    $object->plain = 4;
    var_dump($object->plain, $object->untyped);
    try { $object->untyped = &$other; } catch (Error $e) { echo $e->getMessage(), "\n"; }
}
