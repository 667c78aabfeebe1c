<?php
$hash = password_hash('pässword', PASSWORD_DEFAULT, ['cost' => 4]);
echo json_encode([
    strlen($hash), password_verify('pässword', $hash), password_verify('other', $hash), password_verify('', ''), password_get_info($hash), password_get_info('x'),
    password_needs_rehash($hash, PASSWORD_BCRYPT), password_needs_rehash($hash, null, ['cost' => 4]),
    crypt('é', '$2y$04$abcdefghijklmnopqrstuv'), crypt(str_repeat('ab', 50), '$2a$05$abcdefghijklmnopqrstuv'), crypt('a', '$2y$04$a'), crypt('a', '*0'),
]), "\n";
foreach ([['a', 'x'], ['a', null, ['cost' => 3]], ["a\0", null]] as $arguments) {
    try { password_hash(...$arguments); } catch (ValueError $e) { echo $e->getMessage(), "\n"; }
}
