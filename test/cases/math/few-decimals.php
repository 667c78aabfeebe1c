<?php
// Floats with few decimals become text by a way of their own. These lie on both sides of its limits.
foreach ([0.5, -0.05, 0.0001, 0.00011, 1.005, 2.675, 0.1 + 0.2, 65535.9999, 65536.5, -65535.0, 1e15 + 0.5, 1.5e-7] as $value) {
    echo $value, ' ', json_encode($value), ' ', json_encode($value, JSON_PRESERVE_ZERO_FRACTION), ' ', number_format($value, 2), ' ', sprintf('%.3f %.0f', $value, $value), "\n";
}

mt_srand(7);
foreach ([14, 17, 3, -1] as $precision) {
    ini_set('precision', "$precision");
    $text = '';
    for ($turn = 0; $turn < 2000; $turn++) {
        $value = mt_rand(-700000, 700000) / 10.0 ** mt_rand(0, 6);
        $decimals = mt_rand(0, 5);
        $text .= "$value " . var_export($value, true) . number_format($value, $decimals) . sprintf("%.{$decimals}f", $value);
    }
    echo $precision, ' ', md5($text), "\n";
}

// Often enough for the built-ins' own fast paths.
$counts = [0, 0];
for ($turn = 0; $turn < 300; $turn++) {
    foreach ([1.0 * $turn, -0.0, 0.5, $turn, INF, NAN] as $value) $counts = [$counts[0] + (int) is_nan($value), $counts[1] + (int) is_infinite($value)];
}
echo json_encode($counts), "\n";
