<?php
class Noisy {
    public $name;
    function __construct($name) { $this->name = $name; }
    function __destruct() { echo "gone: $this->name\n"; }
}
class Peer extends Noisy { public $peer; }
function pair() { $l = new Peer('left'); $r = new Peer('right'); $l->peer = $r; $r->peer = $l; }
pair(); echo "unreachable\n";
