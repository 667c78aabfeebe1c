<?php
// The same names under one set of flags after another.
$record = ['id' => 1, 'a/b' => 1e25, '<x>' => -1.5e-7, "caf\u{e9}" => 2.0, 7 => 'int', '' => [], '12.5' => '12.5'];
$flags = [0, JSON_UNESCAPED_SLASHES | JSON_HEX_TAG, JSON_UNESCAPED_UNICODE | JSON_PRESERVE_ZERO_FRACTION, JSON_PRETTY_PRINT, JSON_NUMERIC_CHECK, 0];
foreach ($flags as $flag) echo json_encode($record, $flag), "\n";

foreach ([JSON_PARTIAL_OUTPUT_ON_ERROR, 0, JSON_INVALID_UTF8_SUBSTITUTE] as $flag) {
    var_dump(json_encode(["\xff" => 1], $flag), json_last_error());
}

$many = array_fill_keys(array_map(fn ($number) => "name$number", range(1, 600)), 0);
echo md5(json_encode([$many, $many])), "\n";
