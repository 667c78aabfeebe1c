<?php
ini_set('memory_limit', '8M');
ini_set('fatal_error_backtraces', '0');
class Noisy { function __destruct() { echo "not reached\n"; } }
$noisy = new Noisy;
register_shutdown_function(function () use (&$list) { echo count($list), " fitted\n"; });

$spilled = fopen('php://temp', 'w');
for ($i = 0; $i < 20; $i++) fwrite($spilled, str_repeat('x', 500_000));
$sorted = range(60_000, 1);
sort($sorted);
unset($sorted);

for ($list = [], $i = 0; ; $i++) {
    $next = $i + 1;
    $list[] = $next;
}
