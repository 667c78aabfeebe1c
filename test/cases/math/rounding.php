<?php
foreach (RoundingMode::cases() as $mode) {
    echo $mode->name, ': ', implode(' ', array_map(fn ($number) => round($number, 2, $mode), [1.005, -1.015, 0.285, 2.5, 1e-9, -1e-9])), "\n";
}
var_dump(round(1250, -2, PHP_ROUND_HALF_EVEN), round(0.49999999999999994), round(1.5e-30, 30), round(1e300, 300), floor(-0.5), ceil(-0.5));
var_dump(number_format(1234567.891, 2), number_format(-0.004, 2), number_format(PHP_INT_MAX), number_format(1550, -2, '', ' '));
