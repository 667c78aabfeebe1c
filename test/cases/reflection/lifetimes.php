<?php
// Which reflectors keep their subject alive.
class Noisy {
    function __construct(public string $name) {}
    function __destruct() { echo "destructed $this->name\n"; }
    function method() {}
}
function capturing(string $name): Closure {
    $noisy = new Noisy($name);
    return function ($parameter) use ($noisy) {};
}
$makers = [
    'class' => fn($name) => new ReflectionClass(new Noisy($name)),
    'object' => fn($name) => new ReflectionObject(new Noisy($name)),
    'method' => fn($name) => new ReflectionMethod(new Noisy($name), 'method'),
    'function' => fn($name) => new ReflectionFunction(capturing($name)),
    'parameter' => fn($name) => (new ReflectionFunction(capturing($name)))->getParameters()[0],
    'closure of a method' => fn($name) => (new ReflectionMethod('Noisy', 'method'))->getClosure(new Noisy($name)),
];
foreach ($makers as $name => $make) {
    $reflector = $make($name);
    echo "holding the $name reflector\n";
    unset($reflector);
}

$cyclic = new Noisy('cycle');
$holder = new stdClass;
$holder->noisy = $cyclic;
$holder->reflector = new ReflectionObject($holder);
unset($cyclic, $holder);
var_dump(gc_collect_cycles());
