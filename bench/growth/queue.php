<?php
$queue = range(1, 1000);
$sum = 0;
for ($i = 0; $i < (int) $argv[1]; $i++) {
    $sum += array_shift($queue);
    $queue[] = $i;
    if ($i % 100 === 0) $queue[] = $i;
}
echo $sum, "\n";
