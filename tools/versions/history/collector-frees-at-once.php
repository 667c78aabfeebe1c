<?php
class Loop { public $self; function __destruct() {} }
$loop = new Loop; $loop->self = $loop; $hash = spl_object_hash($loop);
unset($loop);
gc_collect_cycles();
// A new object takes the handle of the last that was freed.
echo spl_object_hash(new Loop) === $hash ? "freed\n" : "still in memory\n";
