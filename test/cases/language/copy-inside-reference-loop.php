<?php
// A by-reference loop unshares an array only when it first meets it.
$x = [1,2,3];
foreach ($x as $k => &$r) { if ($k == 0) $y = $x; $r *= 10; }
unset($r);
echo json_encode([$x, $y]), "\n";
$x = [1,2,3];
foreach ($x as $k => &$r) { if ($k == 0) $y = $x; if ($k == 1) $x[] = 4; $r *= 10; }
unset($r);
echo json_encode([$x, $y]), "\n";
$x = [1,2,3]; $z = [4,5,6];
foreach ($x as $k => &$r) { if ($r == 1) $x = $z; $r *= 10; }
unset($r);
echo json_encode([$x, $z]), "\n";
$x = [1,2,3]; $y = $x;
foreach ($x as $k => &$r) { $r *= 10; }
unset($r);
echo json_encode([$x, $y]), "\n";
