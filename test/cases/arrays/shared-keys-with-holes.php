<?php
// Looking for the last element of a copy leaves the keys of the original alone.
$original = [];
for ($i = 0; $i < 300; $i++) $original["k$i"] = $i;
$copy = $original;
for ($i = 3; $i < 300; $i++) unset($copy["k$i"]);
var_dump(array_key_last($copy), end($copy), array_key_last($original), count(array_keys($original)));
