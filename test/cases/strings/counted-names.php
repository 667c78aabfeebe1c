<?php
// Names and keys that are counted strings.
function counts($label, $value) {
    ob_start();
    debug_zval_dump(is_array($value) ? array_keys($value) : $value);
    preg_match_all('/" (interned|refcount\(\d+\))/', ob_get_clean(), $found);
    echo "$label: ", implode(' ', $found[1]), "\n";
}
enum Suit: string { case Spades = 'spades'; case Hearts = 'h'; }
class Magic {
    function __call($name, $arguments) { counts('__call', $name); }
    static function __callStatic($name, $arguments) { counts('__callStatic', $name); }
    function __get($name) { counts('__get', $name); return $name === 'abab' ? $this->inner : null; }
    function __set($name, $value) { counts('__set', $name); }
    function __isset($name) { counts('__isset', $name); return false; }
}
counts('enum', Suit::Spades->value);
counts('enum', Suit::Hearts->value);
[$magic, $name] = [new Magic, str_repeat('ab', 2)];
$magic->$name();
Magic::$name();
call_user_func([$magic, $name]);
$magic->$name = isset($magic->$name);
counts('kept', $name);
$magic->other = 1;
counts('replaced', $name);
$magic->$name;
$magic->other = 1;
counts('kept for good', $name);
$magic = null;
(function () use ($name) {
    $$name = 1;
    extract([str_repeat('x', 2) => 1]);
    counts('variables', get_defined_vars());
    unset($$name);
    counts('unset', $name);
})();
counts('unpack', unpack('a2first/Cn', 'abc'));
counts('pathinfo', pathinfo('/a/b.c'));
preg_match('/(?<group>a)/', 'a', $match);
counts('groups', $match);
counts('getdate', getdate(0));
counts('SimpleXML', (array) simplexml_load_string('<r><aa>bb</aa></r>'));
counts('PDO', new PDO('sqlite::memory:')->query("select 'aa'")->fetchColumn());
