<?php
class Pair {
    public $left = 'l';
    private $hidden = 'h';
    public $right = 'r';
    function __destruct() { echo "gone\n"; }
}

function walk($subject, array $replacements) {
    foreach ($subject as $key => &$value) {
        echo "$key => $value\n";
        $value = 'seen';
        if ($replacements) $subject = array_shift($replacements);
    }
    echo json_encode($subject), "\n";
}

walk([1, 2], [new Pair]);
walk(new Pair, [[1, 2]]);
walk(new Pair, [(object) ['a' => 1, 'b' => 2], new Pair, ['x' => 1, 'y' => 2]]);
walk([1, 2], [new ArrayObject([3, 4])]);
walk(new Pair, [5]);
