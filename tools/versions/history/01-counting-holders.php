<?php
class Noisy {
    public $name;
    function __construct($name) { $this->name = $name; }
    function __destruct() { echo "gone: $this->name\n"; }
}
$x = new Noisy('lamp'); $y = $x; $z = $y;
unset($x); echo "x unset\n";
$y = null; echo "y null\n";
$z = 0; echo "z overwritten\n";
