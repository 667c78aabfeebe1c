<?php
// Bitwise operators on ints of up to 32, 53 and 64 bits, which the engine keeps in different forms.
$ints = [0, 1, -1, 255, 0x7fffffff, 0x80000000, -0x80000000, 0xffffffff, -0xffffffff, 0x123456789abc, -0x123456789abc, 2 ** 53 - 1, 1 - 2 ** 53, -2 ** 52, 2 ** 53, PHP_INT_MIN];
foreach ($ints as $a) {
    $results = [$a & 0xffffffff, $a >> 0, $a >> 7, $a >> 30, $a >> 31, $a >> 40];
    foreach ($ints as $b) array_push($results, $a & $b, $a | $b, $a ^ $b);
    echo $a, ': ', md5(var_export($results, true)), "\n";
}
