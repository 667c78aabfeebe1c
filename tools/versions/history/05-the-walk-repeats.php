<?php
class Noisy {
    public $name;
    function __construct($name) { $this->name = $name; }
    function __destruct() { echo "gone: $this->name\n"; }
}
class Owner extends Noisy { public $part; }
$owner = new Owner('owner');
$part = new Noisy('part');
$owner->part = $part;
$pinned = new Noisy('pinned'); $list = array($pinned);
