<?php
class Loud { function __construct(public $name) {} function __destruct() { echo "~$this->name "; } }
function louds() { return [new Loud('a'), new Loud('b'), new Loud('c')]; }
$steps = [
    'array_map' => fn($list) => array_map(function ($loud) { echo "$loud->name "; return new Loud("new-$loud->name"); }, $list),
    'array_filter' => fn($list) => array_filter($list, fn($loud) => $loud->name === 'b' ? new Loud('answer') : null),
    'array_reduce' => fn($list) => array_reduce($list, fn($carry, $loud) => new Loud("after-$loud->name"), new Loud('initial')),
    'array_walk' => fn($list) => array_walk($list, function (&$loud) { $loud = null; echo 'cleared '; }),
    'array_pop' => fn($list) => array_pop($list),
    'array_shift' => fn($list) => array_shift($list),
    'array_splice' => function ($list) { array_splice($list, 1, 2, [new Loud('d')]); echo 'spliced '; },
    'array_slice' => fn($list) => array_slice($list, 1, 1),
    'array_reverse' => fn($list) => array_reverse($list),
    'array_fill_keys' => fn($list) => array_fill_keys(['k', 'k'], $list[1]),
    'array_combine' => fn($list) => array_combine(['k', 'l', 'k'], $list),
    'usort' => fn($list) => usort($list, fn($x, $y) => $y->name <=> $x->name),
    'throwing callback' => fn($list) => array_map(fn($loud) => $loud->name === 'c' ? throw new Exception : new Loud("new-$loud->name"), $list),
];
foreach ($steps as $name => $step) {
    echo "$name: ";
    try {
        $result = $step(louds());
    } catch (Exception) {
        echo 'caught ';
    }
    echo '| ';
    unset($result);
    echo "\n";
}
