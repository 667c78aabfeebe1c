<?php
interface Store { function &put(string $key, array $tags = [], ?self $next = null, $mode = PHP_INT_MAX, $note = 'a rather long note'): iterable; }
echo "declared at run time\n";
class Disk implements Store { function put(int|string $key, ...$rest): array {} }
