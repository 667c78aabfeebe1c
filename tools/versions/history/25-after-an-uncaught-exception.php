<?php
class Noisy {
    public $name;
    function __construct($name) { $this->name = $name; }
    function __destruct() { echo "gone: $this->name\n"; }
}
function finish() { echo "shutdown function\n"; }
register_shutdown_function('finish');
function fail() { $local = new Noisy('local'); throw new Exception('boom'); }
$global = new Noisy('global');
fail();
