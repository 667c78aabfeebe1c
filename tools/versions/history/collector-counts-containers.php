<?php
$loop = new stdClass; $loop->self = $loop; $loop->file = fopen('php://memory', 'r');
unset($loop);
echo gc_collect_cycles(), "\n";
