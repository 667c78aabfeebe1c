<?php
// A variable holds only scalars for many calls, and then an object, which must still die on time.
class Loud {
    function __construct(public $name) {}
    function __destruct() { echo "~$this->name "; }
}

function overValues(array $items) {
    $text = '';
    foreach ($items as $key => $item) {
        $last = $item;
        $text = "$key";
    }
    $items = null;
    echo $GLOBALS['loud'] ? 'end ' : '';
    return $text;
}

function onRareBranch(int $odd) {
    for ($turn = 0; $turn < 3; $turn++) {
        $held = $turn;
        if ($turn === $odd) $held = new Loud("turn $turn");
        echo $odd < 0 ? '' : "$turn ";
    }
}

function fromCall(callable $make) {
    for ($turn = 0; $turn < 2; $turn++) $made = $make($turn);
    echo $GLOBALS['loud'] ? 'end ' : '';
}

for ($round = 0; $round < 3; $round++) {
    $loud = false;
    for ($call = 0; $call < 200; $call++) {
        overValues(['a' => 1, 'b' => 'two']);
        onRareBranch(-1);
        fromCall(fn ($turn) => $turn);
    }
    $loud = true;
    overValues(['a' => new Loud('first'), 'b' => 2, 'c' => new Loud('last')]);
    onRareBranch($round);
    fromCall(fn ($turn) => new Loud("made $turn"));
    echo "\n";
}
