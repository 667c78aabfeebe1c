<?php
function attempt(callable ...$actions) {
    foreach ($actions as $action) {
        try { var_dump($action()); } catch (Throwable $e) { echo get_class($e), ": ", $e->getMessage(), "\n"; }
    }
}
$isGreater = fn($a, $b) => $a > $b;
attempt(
    fn() => array_udiff([1, 2], [2], $isGreater),
    fn() => array_udiff_assoc([1, 2], [2], $isGreater),
    fn() => array_uintersect([1], [2], $isGreater),
    fn() => array_udiff([1]),
    fn() => array_uintersect(1, 'missing'),
);
