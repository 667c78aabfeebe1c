<?php
namespace App;

function legacy(int $first = null, $second = 2, $third) {}
function confused(integer $count, resource $handle) {}
class Hidden {
    private function __get($name) {}
    final private function locked() {}
}
class Bag implements \Countable, \IteratorAggregate {
    function count() { return 0; }
    #[\ReturnTypeWillChange]
    function getIterator() { yield 1; }
}
echo "done\n";
