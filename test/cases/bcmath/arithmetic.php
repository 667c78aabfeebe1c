<?php
function show(callable $ask): void {
    try { echo json_encode($ask()), "\n"; } catch (Throwable $e) { echo get_class($e), ": ", $e->getMessage(), "\n"; }
}
$numbers = ['0', '-0.001', '+7', '2.50', '-13.755', '.5', '5.', '123456789012345678901234567890.123456789'];
foreach (['bcadd', 'bcsub', 'bcmul', 'bcdiv', 'bcmod', 'bcdivmod', 'bccomp'] as $function) {
    foreach ([null, 2] as $scale) {
        foreach (['-3', '0.007'] as $right) show(fn() => array_map(fn($left) => $function($left, $right, $scale), $numbers));
    }
    show(fn() => $function('1', '0.0'));
}
foreach (['', '-', '.', '1e3', ' 1', '1.2.3'] as $text) show(fn() => bcadd('1', $text));
foreach (['0', '3', '-2', '2.0', '2.5', '99999999999999999999'] as $exponent) show(fn() => bcpow('-1.5', $exponent, 4));
show(fn() => bcpow('0', '-1'));
foreach ([['4', '13', '497'], ['-4', '3', '5', 2], ['5', '0', '1'], ['1.5', '1', '2'], ['1', '-1', '2'], ['1', '1', '0']] as $arguments) show(fn() => bcpowmod(...$arguments));
foreach (['2', '0.0001', '0', str_repeat('9', 80), '-1'] as $square) show(fn() => bcsqrt($square, 30));
show(fn() => [array_map('bcfloor', $numbers), array_map('bcceil', $numbers)]);
foreach (RoundingMode::cases() as $mode) {
    show(fn() => [bcround('2.5', 0, $mode), bcround('-0.355', 2, $mode), bcround('1250', -2, $mode), bcround('1.5', 3, $mode), bcround('-0.1', 0, $mode)]);
}
show(fn() => [bcscale(3), bcscale(), bcdiv('1', '3'), ini_get('bcmath.scale'), ini_set('bcmath.scale', '-1')]);
show(fn() => bcadd('1', '1', -1));
