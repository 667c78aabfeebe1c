<?php
// A hot loop in the middle of a function of 1,000 lines, which is written out here and then evaluated.
function filler(int $from, int $to): string {
    $lines = '';
    for ($n = $from; $n < $to; $n++) {
        $lines .= "if (\$state['k" . $n % 20 . "'] > $n) { \$log[] = 'line $n: ' . \$seed; } else { \$state['k" . $n % 20 . "'] += \$seed % " . ($n + 2) . "; }\n";
    }
    return $lines;
}

eval('function long(array $state, int $seed): string { $log = [];' . "\n" . filler(0, 497) . '
    for ($i = 0; $i < 30000000; $i++) {
        $seed = ($seed * 75 + 74) % 65537;
        if ($seed & 1) $state["k3"]++;
    }
' . filler(497, 994) . 'return count($log) . " " . array_sum($state); }');

echo long(array_fill_keys(array_map(fn ($n) => "k$n", range(0, 19)), 0), 1), "\n";
