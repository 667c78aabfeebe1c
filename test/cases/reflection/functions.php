<?php
namespace Shop;

function total(int $net, float $rate = 0.2, &...$notes): float {
    static $calls = 0;
    $calls++;
    return $net * (1 + $rate);
}
class Cart {
    private static function make(string $name) { return static::class . " $name"; }
    protected function lines(): \Generator { yield from $this->inner(); }
    private function inner() { yield 1; }
}
class Basket extends Cart {}

$total = new \ReflectionFunction('Shop\total');
var_dump($total->getShortName(), $total->getStaticVariables(), $total->invokeArgs([10, 'rate' => 0.5]), $total->getStaticVariables());

$shared = 1;
$closure = function ($x = 2) use (&$shared) { return $x + $shared; };
var_dump((new \ReflectionFunction($closure))->getClosureUsedVariables());
echo $invoke = new \ReflectionMethod($closure, '__invoke');
var_dump($invoke->invoke($closure, 5));

var_dump((new \ReflectionMethod(Basket::class, 'make'))->invoke(null, name: 'b'));
$lines = \ReflectionMethod::createFromMethodName('Shop\Cart::lines');
try { $lines->invoke(new \stdClass); } catch (\ReflectionException $e) { echo $e->getMessage(), "\n"; }

$generator = $lines->getClosure(new Basket)();
$generator->current();
$reflector = new \ReflectionGenerator($generator);
var_dump($reflector->getExecutingLine(), $reflector->getThis()::class, array_column($reflector->getTrace(), 'function'));
var_dump((new \ReflectionGenerator($reflector->getExecutingGenerator()))->getFunction()->name);

$fiber = new \Fiber(function () { \Fiber::suspend(); });
$fiber->start();
$reflector = new \ReflectionFiber($fiber);
var_dump($reflector->getExecutingLine(), count($reflector->getTrace()));
