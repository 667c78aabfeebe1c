<?php
// Around the ends of xxh128's stripes and blocks, and with every sum as large as it can be.
mt_srand(3);
foreach ([240, 241, 256, 257, 1023, 1024, 1025, 2048, 2049, 5000] as $length) {
    $random = implode(array_map(fn () => chr(mt_rand(0, 255)), range(1, $length)));
    echo $length, ' ', hash('xxh128', $random), ' ', hash('xxh128', str_repeat("\xff", $length)), "\n";
}
