<?php
// Which values a built-in leaves in the collector's buffer decides the order in which a cycle is later destructed.
class Node { public $next, $items; }
function with(string $property, $value) { $node = new Node; $node->$property = $value; return $node; }

$makers = [
    'plain' => fn () => new Node,
    'nested' => fn () => with('next', new Node),
    'with an array' => fn () => with('items', [$GLOBALS['argc']]),
    'arrays' => fn () => [new Node, [new Node]],
];
foreach (['var_dump', 'print_r', 'var_export', 'json_encode', 'serialize'] as $function) {
    foreach ($makers as $name => $make) {
        $value = $make();
        ob_start();
        gc_collect_cycles();
        $before = gc_status()['roots'];
        $function($value);
        $added = gc_status()['roots'] - $before;
        ob_end_clean();
        echo "$function, $name: $added\n";
    }
}
