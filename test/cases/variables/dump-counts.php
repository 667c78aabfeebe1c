<?php
class Node { public $next; public $items; }

$node = new Node;
$alias = $node;
$node->next = new Node;
$node->items = [$node->next, $argc];
$bound = &$node->items[1];
debug_zval_dump($node, []);

gc_collect_cycles();
var_dump($node);
print_r($node);
var_export($node);
echo "\nroots after dumping: ", gc_status()['roots'], "\n";
