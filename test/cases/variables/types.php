<?php
foreach ([null, true, 1, 1.0, '1e3 ', 'x', [], new class extends stdClass {}] as $value) {
    echo gettype($value), ' ', get_debug_type($value), ' ', (int) is_numeric($value), (int) is_scalar($value), (int) is_iterable($value), "\n";
}
var_dump(intval('0x1f', 0), intval('-0b11', 0), intval('017', 0), intval('zz', 36), intval('ffffffffffffffffff', 16));

$text = '12.5kg';
settype($text, 'float');
var_dump($text);
var_dump(is_callable(['Nowhere', 'run'], true, $name), $name, is_callable(['Nowhere', 'run']), is_callable('strlen'));
