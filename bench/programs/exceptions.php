<?php
// Exceptions thrown through several frames, with finally blocks and rethrows on the way.
final class Invalid extends RuntimeException {}

function check(int $value, int $depth): int {
    if ($depth > 0) return check($value, $depth - 1) + 1;
    if ($value % 3 !== 0) throw new Invalid("bad value $value", $value % 3);
    return $value;
}
function guarded(int $value, int &$cleanups): int {
    try {
        return check($value, 5);
    } catch (Invalid $error) {
        if ($error->getCode() === 2) throw new LogicException('cannot go on', 0, $error);
        return -1;
    } finally {
        $cleanups++;
    }
}

$total = $cleanups = 0;
for ($i = 0; $i < 600_000; $i++) {
    try {
        $total += guarded($i, $cleanups) & 1;
    } catch (LogicException $error) {
        $total += strlen($error->getPrevious()->getMessage());
    }
}
echo $total, ' ', $cleanups, "\n";
