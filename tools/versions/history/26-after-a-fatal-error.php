<?php
class Noisy {
    public $name;
    function __construct($name) { $this->name = $name; }
    function __destruct() { echo "gone: $this->name\n"; }
}
function finish() { echo "shutdown function\n"; }
register_shutdown_function('finish');
$global = new Noisy('global');
eval('class Noisy {}');
