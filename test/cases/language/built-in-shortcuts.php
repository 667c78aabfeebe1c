<?php
// The commonest built-ins are answered in place, which must not change who is called or when an argument dies.
namespace App;

class Noisy {
    public function __destruct() { echo "gone "; }
}
function is_string($value) { return 'mine'; }

$kept = new Noisy;
foreach ([1, 1.0, 1.5, '1', null, true, [], PHP_INT_MAX, $kept, STDIN] as $value) {
    echo json_encode([is_string($value), is_int($value), is_float($value), is_scalar($value), is_object($value), is_array($value)]), "\n";
}
var_dump(is_object(new Noisy), count([new Noisy, $kept]), array_key_exists('a', ['a' => new Noisy]));
debug_zval_dump($kept);
var_dump(strpos('abc', 'a'), strpos('abc', 'x'), strpos('abc', ''), substr('abc', -5), substr('abc', 3), ucfirst(''), ucfirst('zé'), lcfirst('Éa'));
