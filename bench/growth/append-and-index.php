<?php
$text = 'a';
$sum = 0;
for ($i = 0; $i < (int) $argv[1]; $i++) {
    $text .= chr(97 + $i % 26);
    $sum += ord($text[$i >> 1]) + strlen($text) % 2;
}
echo $sum, "\n";
