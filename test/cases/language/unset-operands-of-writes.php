<?php
// When a write warns of the variables that it reads, among its other warnings and errors.
#[AllowDynamicProperties]
class Plain { public $k = 1; }

class Magic {
    function __get($name) { echo 'get '; return 1; }
    function __set($name, $value) { echo 'set '; }
}

class Offsets implements ArrayAccess {
    function offsetExists($offset): bool { return true; }
    function offsetGet($offset): mixed { echo 'get '; return 1; }
    function offsetSet($offset, $value): void { echo 'set '; }
    function offsetUnset($offset): void {}
}

set_error_handler(function ($level, $message) { echo "[$message] "; });
$targets = ['["k"]', '[0]', '[-9]', '["0x"]', '[[]]', '[$u]', '[]', '->k', '->$u', '["k"]["j"]', '->k->j'];
foreach (['null', 'false', '5', '"abc"', '["k" => 1]', 'new Plain', 'new Magic', 'new Offsets'] as $container) {
    foreach ($targets as $target) {
        foreach (['=', '.='] as $operator) {
            echo $code = "\$b = $container; \$b$target $operator \$d; ";
            try {
                (eval("return function () { $code };"))();
            } catch (Error $error) {
                echo $error->getMessage();
            }
            echo "\n";
        }
    }
}
