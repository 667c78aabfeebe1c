<?php
enum Suit: string implements ArrayAccess {
    case Hearts = 'H';
    function offsetGet($offset): mixed { return 1; }
    function offsetExists($offset): bool { return true; }
    function offsetSet($offset, $value): void {}
    function offsetUnset($offset): void {}
}
class Box {
    public $size = 1;
    static function __callStatic($name, $args) {}
    static function orphan($made = new parent) {}
}
foreach ([
    fn($x = Suit::Hearts->value) => $x,
    fn($x = Suit::Hearts[0]) => $x,
    fn($x = (new Box)->size) => $x,
    fn($x = Box::missing(...)) => $x,
    Box::orphan(...),
    fn() => eval('class Broken { final abstract function f(); }'),
] as $attempt) {
    try { var_dump($attempt()); } catch (Error $e) { echo $e::class, ': ', $e->getMessage(), "\n"; }
}
