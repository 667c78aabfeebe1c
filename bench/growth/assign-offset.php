<?php
$size = (int) $argv[1];
$text = str_repeat('.', $size);
for ($i = 0; $i < $size; $i++) $text[($i * 7) % $size] = $text[$i] === '.' ? 'x' : 'y';
echo crc32($text), "\n";
