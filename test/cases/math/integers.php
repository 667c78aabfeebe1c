<?php
var_dump(abs(PHP_INT_MIN), abs(-0.0), abs('-3'), intdiv(PHP_INT_MAX, -2), intdiv(-1, 2), fmod(-6, 3), fdiv(1, -0.0), fpow(1, NAN), pow(2, 63));
var_dump(dechex(-1), decbin(2 ** 60 + 1), hexdec('7fffffffffffffff'), hexdec('0xffffffffffffffff'), bindec('12'), base_convert('zz', 36, 2));
var_dump(log(8, 2), log(2, 1), hypot(3, 4), sqrt(16), rad2deg(M_PI));
foreach ([fn () => intdiv(1, 0), fn () => intdiv(PHP_INT_MIN, -1), fn () => log(2, 0), fn () => base_convert('1', 1, 2)] as $attempt) {
    try {
        $attempt();
    } catch (Error $error) {
        echo get_class($error), ': ', $error->getMessage(), "\n";
    }
}
