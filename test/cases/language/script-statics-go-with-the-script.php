<?php
class T {
    function __construct(public $name) {}
    function __destruct() { echo "$this->name goes\n"; }
}
eval('static $inner = new T("evaluated"); unset($inner); echo "eval ends\n";');
echo "after eval\n";
register_shutdown_function(function () { echo "shutdown function\n"; });
static $kept = new T('kept'), $shared = new T('shared');
$plain = new T('plain');
unset($kept);
echo "end\n";
