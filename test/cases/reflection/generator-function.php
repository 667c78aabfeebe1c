<?php
class Noisy { function __destruct() { echo "captured value destructed\n"; } }
function make() {
    $noisy = new Noisy;
    return (function () use ($noisy) { yield; })();
}
$generator = make();
foreach ($generator as $_);
// A finished generator still holds its closure.
var_dump(array_keys((new ReflectionGenerator($generator))->getFunction()->getStaticVariables()));
unset($generator);
echo "end\n";
