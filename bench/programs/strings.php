<?php
// Building text, walking its bytes, and the everyday string functions.
function slug(string $title): string {
    return strtolower(str_replace(' ', '-', trim($title)));
}
function checksum(string $text): int {
    $sum = 0;
    for ($i = 0, $length = strlen($text); $i < $length; $i++) $sum = ($sum * 31 + ord($text[$i])) % 1000003;
    return $sum;
}

$words = explode(' ', 'The quick brown Fox jumps over the lazy Dog while seven Wizards box');
$total = 0;
for ($round = 0; $round < 60; $round++) {
    $page = '';
    for ($i = 0; $i < 4000; $i++) {
        $title = "  {$words[$i % 13]} {$words[($i * 7) % 13]} $i ";
        $page .= sprintf('<a href="/%s">%s</a>', slug($title), ucfirst(substr($title, 2, 12))) . "\n";
    }
    foreach (explode("\n", $page) as $line) {
        if (str_contains($line, 'fox') && preg_match('/href="\/([a-z]+)-/', $line, $match)) $total += strlen($match[1]);
    }
    $total += checksum($page);
}
echo $total, "\n";
