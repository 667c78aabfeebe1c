<?php
class Noisy {
    public $name;
    function __construct($name) { $this->name = $name; }
    function __destruct() { echo "gone: $this->name\n"; }
}
$held = new Noisy('held by callback');
function finish($held) { echo "callback\n"; }
register_shutdown_function('finish', $held);
unset($held);
$global = new Noisy('global');
