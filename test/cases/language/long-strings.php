<?php
// Strings long enough to be kept in pieces, changed and read in turn.
function grow(string $text): string {
    for ($i = 0; $i < 6000; $i++) {
        $text .= chr(97 + ($i + ord($text[$i >> 1])) % 26);
        if ($i === 4000) $copy = $text;
        if ($i % 3 === 0) $text[($i * 7) % strlen($text)] = $text[$i];
    }
    return md5($copy) . ' ' . md5($text);
}
echo grow('a'), "\n", grow('b'), "\n";

// Two strings of one length under one name.
class Buffer {
    public function __construct(public string $text) {}
}
$buffers = [new Buffer(str_repeat('x', 5000)), new Buffer(str_repeat('y', 5000))];
for ($i = 0; $i < 400; $i++) {
    $buffer = $buffers[intdiv($i, 50) % 2];
    $buffer->text[$i * 11] = (string) ($i % 10);
    $buffer->text .= $buffer->text[$i * 11];
}
foreach ($buffers as $buffer) echo md5($buffer->text), "\n";

$text = str_repeat('-', 3000);
for ($i = 0; $i < 20; $i++) $text[$i] = '+';
$text[3005] = 'z';
$text[-2] = 'y';
var_dump(substr($text, 18, 4), substr($text, -8));
