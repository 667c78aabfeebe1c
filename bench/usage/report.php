<?php
// Appended to a script under real PHP: reports what the process used.
$usage = getrusage();
fwrite(STDERR, $usage['ru_utime.tv_sec'] + $usage['ru_stime.tv_sec'] + ($usage['ru_utime.tv_usec'] + $usage['ru_stime.tv_usec']) / 1e6 . " {$usage['ru_maxrss']}");
