<?php
class Dial { static $level = 1; function &level() { return self::$level; } }
$dial = new Dial;
$bound = &$dial->level(); $copied = $dial->level();
$bound = 9;
var_dump($copied, Dial::$level, $dial->level());
