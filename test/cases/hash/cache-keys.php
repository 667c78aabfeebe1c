<?php
$text = str_repeat(hash('sha512', 'seed', true), 2);
foreach (['xxh32', 'xxh64', 'murmur3a'] as $algorithm) {
    echo $algorithm, ' ', hash($algorithm, 'abc'), ' ', md5(implode(array_map(fn ($length) => hash($algorithm, substr($text, 0, $length)), range(0, 128)))), "\n";
}
