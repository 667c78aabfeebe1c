<?php
$algorithms = 'md5 sha1 sha224 sha256 sha384 sha512/224 sha512/256 sha512 sha3-224 sha3-256 sha3-384 sha3-512 ripemd160 adler32 crc32 crc32b '
    . 'crc32c fnv132 fnv1a32 fnv164 fnv1a64 joaat xxh128';
$data = str_repeat(md5('seed', true) . "\xff\0text", 120);
foreach (explode(' ', $algorithms) as $algorithm) {
    $digests = array_map(fn ($length) => hash($algorithm, substr($data, 0, $length)), [...range(0, 18), 33, 65, 97, 128, 129, 160, 240, 241, 1024, 1025, 2500]);
    echo $algorithm, ' ', $digests[3], ' ', sha1(implode($digests)), "\n";
}
echo crc32($data), ' ', hash_hmac('SHA256', 'data', 'key'), ' ', hash_pbkdf2('sha1', 'pass', 'salt', 3, 51), ' ', bin2hex(hash_hkdf('md5', 'k', 20, 'i', 's')), "\n";
var_dump(hash_equals('a', 'a'), hash_equals('a', 'ab'), hash_equals('a', 'b'));

$context = hash_init('md5', HASH_HMAC, 'key');
hash_update($context, 'a');
$copy = hash_copy($context);
hash_update($copy, 'b');
var_dump($context, hash_final($context), hash_final($copy));
foreach ([fn () => hash_update($context, 'x'), fn () => hash('nope', ''), fn () => hash_hmac('crc32', '', ''), fn () => hash_equals(1, 'a')] as $mistake) {
    try {
        $mistake();
    } catch (Error $e) {
        echo $e::class, ': ', $e->getMessage(), "\n";
    }
}
