<?php
// A sieve, a matrix product, records grouped by key, and sorting.
function sieve(int $limit): int {
    $isPrime = array_fill(0, $limit + 1, true);
    for ($i = 2; $i * $i <= $limit; $i++) {
        if (!$isPrime[$i]) continue;
        for ($j = $i * $i; $j <= $limit; $j += $i) $isPrime[$j] = false;
    }
    return count(array_filter($isPrime)) - 2;
}

function product(int $size): int {
    $a = $c = [];
    for ($i = 0; $i < $size; $i++) for ($j = 0; $j < $size; $j++) $a[$i][$j] = ($i * $j) % 7;
    for ($i = 0; $i < $size; $i++) {
        $row = $a[$i];
        for ($j = 0; $j < $size; $j++) {
            $sum = 0;
            for ($k = 0; $k < $size; $k++) $sum += $row[$k] * $a[$k][$j];
            $c[$i][] = $sum;
        }
    }
    return array_sum(array_map('array_sum', $c));
}

function report(int $count): string {
    $totals = $amounts = [];
    for ($i = 0, $seed = 1; $i < $count; $i++) {
        $seed = ($seed * 16807) % 2147483647;
        $order = ['customer' => 'c' . $seed % 500, 'amount' => $seed % 1000, 'paid' => $i % 3 !== 0];
        if ($order['paid']) $totals[$order['customer']] = ($totals[$order['customer']] ?? 0) + $order['amount'];
        $amounts[] = $order['amount'];
    }
    arsort($totals);
    sort($amounts);
    return array_key_first($totals) . ' ' . $amounts[$count >> 1];
}

for ($round = 0; $round < 10; $round++) $results = [sieve(500_000), product(130), report(100_000)];
echo implode("\n", $results), "\n";
