<?php
function real(string $when) { echo $when, ': ', memory_get_usage(true) >> 20, ' MB, peak ', memory_get_peak_usage(true) >> 20, "\n"; }
function down(int $depth) { return $depth > 0 ? down($depth - 1) : memory_get_usage(); }

real('at first');
for ($texts = [], $i = 0; $i < 6; $i++) $texts[] = str_repeat('x', 1_100_000);
real('one string in each chunk');
$texts = null;
real('one empty chunk is kept');
for ($head = null, $i = 0; $i < 50_000; $i++) $head[$i % 100][] = [$i];
$head = null;
echo memory_get_usage(true) > 10 << 20 ? "small blocks leave their pages\n" : '';
echo gc_mem_caches() > 8 << 20 ? "until they are given back\n" : '';
$before = memory_get_usage();
echo 'pages of stack: ', (down(20_000) - $before) >> 18, ', then ', (memory_get_usage() - $before) >> 18, "\n";
