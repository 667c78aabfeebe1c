<?php
function main(int $one) {
    $array = ['a' => $one, 'b' => new stdClass];
    $before = memory_get_usage();
    $object = (object) $array;
    $again = (array) $object;
    $clone = clone $object;
    echo memory_get_usage() - $before, "\n";
    debug_zval_dump($array);
    $object->a = 2;
    unset($clone->b);
    echo memory_get_usage() - $before, "\n";
    debug_zval_dump($again, $object, $clone);

    $cycle = new stdClass;
    $cycle->self = $cycle;
    $vars = get_object_vars($cycle);
    unset($cycle, $vars);
    echo gc_collect_cycles(), "\n";
}
main(1);
