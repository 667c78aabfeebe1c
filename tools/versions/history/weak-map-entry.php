<?php
$map = new WeakMap; $key = new stdClass;
$map[$key] = array($key);
unset($key);
gc_collect_cycles();
echo count($map), " left\n";
