<?php
class Noisy { function __destruct() { echo "destructor\n"; } }
$kept = new Noisy;
register_shutdown_function(fn() => print "shutdown function\n");
$generator = (function () { try { yield; } finally { echo "generator\n"; } })();
$generator->current();
echo "before\n";
ob_start();
echo "buffered\n";
try { array_map(fn($local) => posix_kill(getmypid(), SIGTERM), [new Noisy]); } finally { echo "finally\n"; }
