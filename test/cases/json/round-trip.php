<?php
enum Suit: string { case Hearts = 'H'; }
enum Plain { case One; }
class Money implements JsonSerializable {
    public function __construct(private int $cents) {}
    public function jsonSerialize(): mixed { return ['cents' => $this->cents]; }
    public function __destruct() { echo "freed\n"; }
}
class Person { public $name = 'Zoë'; protected $hidden = 1; public int $unset; public string $upper { get => 'Z'; } }

$loop = [1];
$loop[] = &$loop;
$values = [[1, 2.0, -0.0, 0.1, 1e25, PHP_INT_MIN, null], [2 => 'a'], [[], new stdClass], "<a href='/'>&\"\u{2028}😀\x01\x7f", ['12', '1e2', '0x1'],
    new Person, Suit::Hearts, Plain::One, ["a\xe2\x82b" => "\xff"], [NAN], $loop];
$flagSets = [0, JSON_PRETTY_PRINT | JSON_UNESCAPED_UNICODE | JSON_UNESCAPED_SLASHES | JSON_PRESERVE_ZERO_FRACTION | JSON_INVALID_UTF8_SUBSTITUTE,
    15 | JSON_FORCE_OBJECT | JSON_NUMERIC_CHECK | JSON_PARTIAL_OUTPUT_ON_ERROR];
foreach ($values as $value) {
    foreach ($flagSets as $flags) {
        echo json_encode($value, $flags), ' ', json_last_error(), "\n";
    }
}
echo json_encode([new Money(5)]), "\n";
var_dump(json_encode([[1]], 0, 1), json_decode('{"a":{"b":[{}]},"":1,"7":2}'), json_decode('{"7":-0,"a":1E2}', true));
var_dump(json_decode('[9223372036854775807, 9223372036854775808]', flags: JSON_BIGINT_AS_STRING));
foreach (['', ' TRUE ', '[1,]', '[1}', '01', '"\ud83d\ude00"', '"\ud83d"', "\"\n\"", '"a', "\"\xff\"", '{"\u0000a":1}', '[[[1]]]', '"\q"'] as $json) {
    echo var_export(json_decode($json, depth: 2), true), ' ', json_last_error_msg(), ' ', var_export(json_validate($json), true), "\n";
}
try {
    json_decode('{', flags: JSON_THROW_ON_ERROR);
} catch (JsonException $e) {
    echo $e->getMessage(), ' ', $e->getCode(), "\n";
}
