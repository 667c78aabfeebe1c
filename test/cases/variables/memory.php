<?php
function change(string $what, int &$before): void {
    $now = memory_get_usage();
    echo $what, ': ', $now - $before > 50_000 ? 'rises' : ($before - $now > 50_000 ? 'falls' : 'stays'), "\n";
    $before = $now;
}

$usage = memory_get_usage();
$numbers = range(1, 20_000);
change('a new array', $usage);
$copy = $numbers;
change('a copy', $usage);
$copy[] = 1;
change('a write to the copy', $usage);
unset($numbers, $copy);
change('unset', $usage);

$cycle = new stdClass;
$cycle->self = $cycle;
$cycle->text = str_repeat('x', 100_000);
change('a cycle', $usage);
unset($cycle);
change('garbage', $usage);
gc_collect_cycles();
change('a collection', $usage);

memory_reset_peak_usage();
var_dump(memory_get_peak_usage() - memory_get_usage() > 50_000);
$size = 3_000_000;
$brief = str_repeat('x', $size);
unset($brief);
var_dump(memory_get_peak_usage() - memory_get_usage() > 2_000_000);
