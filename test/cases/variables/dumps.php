<?php
enum Suit: string { case Hearts = 'h'; }
class Base { private $hidden = 1; protected ?Base $next = null; public int $unset; }
class Child extends Base { private $hidden = [1.0, -0.0, 1e100, "it's\0"]; }
class Shy { function __debugInfo() { return ['shown' => true, 7 => PHP_INT_MIN]; } }

$shared = 1;
foreach ([new Child, new Shy, Suit::Hearts, (object) ['a' => [[]], 5 => null], [&$shared, 'k' => false]] as $value) {
    var_dump($value);
    print_r($value);
    var_export($value);
    echo "\n";
}

$loop = new stdClass;
$loop->self = $loop;
$list = [1];
$list[] = &$list;
var_dump($loop, $list);
print_r($loop);
var_export($loop);
