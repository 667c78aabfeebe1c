<?php
foreach ([0, 42, -1, PHP_INT_MAX] as $seed) {
    mt_srand($seed);
    $list = range(1, 8);
    shuffle($list);
    $holes = range(0, 9);
    unset($holes[2], $holes[5]);
    echo json_encode([mt_rand(), rand(), mt_rand(1, 100), rand(1, 6), rand(9, 3), mt_rand(5, 5), mt_rand(0, 0xffffffff), mt_rand(0, 3000000000),
        mt_rand(-5, 1 << 40), mt_rand(PHP_INT_MIN, PHP_INT_MAX), $list, str_shuffle('abcdef'), array_rand($holes), array_rand($holes, 3), array_rand($holes, 6)]), "\n";
    for ($i = 0; $i < 1500; $i++) {
        mt_rand();
    }
    echo mt_rand(), "\n";
}
mt_srand(3, MT_RAND_PHP);
echo mt_rand(), ' ', mt_rand(1, 100), ' ', rand(1, 100), "\n";
var_dump(strlen(random_bytes(70000)), random_int(7, 7), uniqid() !== uniqid(), strlen(uniqid('a', true)));
foreach ([fn () => mt_rand(1), fn () => mt_rand(2, 1), fn () => random_int(2, 1), fn () => random_bytes(0), fn () => array_rand([]), fn () => array_rand([1], 2)] as $mistake) {
    try {
        $mistake();
    } catch (Error $e) {
        echo $e::class, ': ', $e->getMessage(), "\n";
    }
}
