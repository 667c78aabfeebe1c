<?php
// JavaScript's own functions get the last digit of many of these wrong.
var_dump(10 ** -5, 1e3 ** 12, 2.5 ** 2.5, fpow(0.5, 10.5), (-3.0) ** -7, log(1.955, 0.285), exp(1));
var_dump(1 ** NAN, (-1) ** INF, (-8) ** (1 / 3), 2 ** -1074, 10.0 ** 309, log(0), log(-1), exp(-800), exp(800), 4 ** 0.5, log(1));
$results = [];
for ($n = 1; $n <= 60; $n++) array_push($results, 1.05 ** $n, 10 ** -$n, log($n / 7), exp($n / 7));
echo md5(json_encode($results)), "\n";
