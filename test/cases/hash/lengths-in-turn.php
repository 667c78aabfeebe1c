<?php
// No hash may see what an earlier, longer text left behind.
foreach ([4097, 4096, 300, 4095, 0, 1025, 3, 300] as $length) {
    $text = substr(str_repeat("$length;", 2000), 0, $length);
    echo hash('xxh128', $text), ' ', hash('xxh64', $text), ' ', hash('crc32c', $text), ' ', md5($text), ' ', hash_hmac('sha1', $text, 'key'), "\n";
}
