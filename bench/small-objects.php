<?php
final class Point {
    public function __construct(public int $x, public int $y) {}
}
$points = [];
for ($i = 0; $i < 1_000_000; $i++) $points[] = new Point($i, $i + 1);
echo count($points), "\n";
