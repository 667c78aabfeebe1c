<?php
// A string that spells an int finds the int key, in a list, a short map and a long one.
function probe(array $array, string $key) {
    return [$array[$key] ?? '-', isset($array[$key]), array_key_exists($key, $array), @$array[$key]];
}

$long = array_fill_keys(range('a', 'm'), 0) + [1 => 'one', -3 => 'minus', '01' => 'padded', PHP_INT_MAX => 'most'];
$holed = ['a' => 1, 1 => 'one', 'b' => 2];
unset($holed['a'], $holed[1]);
foreach ([['zero', 'one'], ['a' => 1, 1 => 'one', '-0' => 'text', -3 => 'minus'], $long, $holed] as $array) {
    foreach (['a', '1', '01', '-3', '-0', '', '9223372036854775807', '9223372036854775808'] as $key) {
        for ($call = 0; $call < 70; $call++) $found = probe($array, $key);
        echo json_encode($found);
    }
    echo "\n";
}
