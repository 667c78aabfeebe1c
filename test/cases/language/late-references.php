<?php
// Compiled code assumes that no callee takes or returns a reference, until one does, even in the middle of a hot loop.
class Reader { function take($value) { return $value; } }
class Keeper {
    public $kept;
    function &take(&$value) { $this->kept = &$value; return $this->kept; }
}

function visit(array $visitors): Generator {
    $total = 0;
    $list = [1];
    foreach ($visitors as $visitor) {
        $copy = $visitor->take($list);
        if ($visitor instanceof Keeper) {
            yield;
            $visitor->kept[] = 2;
            $list[] = 3;
            echo json_encode([$list, $copy, $visitor->kept]), "\n";
            $list = [4, 5];
            echo json_encode($visitor->kept), "\n";
        }
        $total += count($list);
    }
    echo $total, "\n";
}

$readers = array_fill(0, 50_000, new Reader);
foreach (visit([...$readers, new Keeper, ...$readers]) as $_);
foreach (visit($readers) as $_);
