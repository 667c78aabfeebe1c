<?php
function attempt(callable ...$actions) {
    foreach ($actions as $action) {
        try { var_dump($action()); } catch (Throwable $e) { echo get_class($e), ": ", $e->getMessage(), "\n"; }
    }
}
function &nothing(): void {}
nothing();
class Refusing implements ArrayAccess {
    const BROKEN = self::MISSING;
    function offsetGet($key): mixed { throw new Exception('get'); }
    function offsetSet($key, $value): void {}
    function offsetExists($key): bool { return true; }
    function offsetUnset($key): void {}
}
$text = 'abc';
attempt(
    fn() => $text[[]] ?? 1,
    fn() => $text['1x'] ?? 1,
    fn() => $text[1.5] ?? 1,
    fn() => [1][new stdClass] ?? 1,
    fn() => [$unset => 1],
    fn() => [1]["a\0b"],
    function () { $object = new Refusing; $object[1] .= 'a'; },
    fn() => defined('Refusing::BROKEN'),
    fn() => func_get_arg(3),
    fn() => array_keys(iterator_to_array((function () { yield PHP_INT_MAX => 1; yield 2; })())),
    fn() => implode([1], null),
    fn() => intval('0o17', 0),
    fn() => base_convert('zzzzzzzzzzzzzzzz', 36, 2),
    fn() => unserialize(''),
    fn() => error_reporting(),
);
function byReference(&$argument) { var_dump(debug_backtrace()[0]['args']); }
byReference($text);
try { substr_count(12, null); } catch (ValueError $e) { var_dump($e->getTrace()[0]['args']); }
