<?php
function show(callable $ask): void {
    try { echo json_encode($ask()), "\n"; } catch (Throwable $e) { echo get_class($e), ": ", $e->getMessage(), "\n"; }
}
[$key, $iv, $text] = [str_repeat('k', 32), str_repeat('i', 16), 'a text of more than one block'];
foreach (['aes-128-cbc', 'AES-256-CBC', 'aes-192-ctr', 'aes-128-ecb', 'aes256', 'aes-256-gcm'] as $cipher) {
    $own = substr($iv, 0, openssl_cipher_iv_length($cipher));
    $encrypted = openssl_encrypt($text, $cipher, $key, 0, $own, $tag, 'more');
    show(fn() => [openssl_cipher_key_length($cipher), $encrypted, bin2hex($tag ?? ''), openssl_decrypt($encrypted, $cipher, $key, 0, $own, $tag, 'more')]);
    show(fn() => bin2hex(openssl_decrypt($encrypted, $cipher, 'another key', 0, $own, $tag, 'more')));
}
$encrypted = openssl_encrypt($text, 'aes-128-gcm', $key, OPENSSL_RAW_DATA, $iv, $tag, tag_length: 8);
foreach ([$tag, 'wrongtag', '', null, str_repeat('t', 17)] as $given) show(fn() => openssl_decrypt($encrypted, 'aes-128-gcm', $key, OPENSSL_RAW_DATA, $iv, $given));
foreach (['', 'short', "$iv$iv"] as $given) show(fn() => openssl_encrypt($text, 'aes-128-cbc', 'short', 0, $given));
foreach ([$text, $iv, ''] as $given) show(fn() => openssl_encrypt($given, 'aes-128-cbc', $key, OPENSSL_ZERO_PADDING, $iv));
show(fn() => openssl_encrypt($text, 'aes-128-cbc', 'short', OPENSSL_DONT_ZERO_PAD_KEY, $iv));
show(fn() => openssl_encrypt($text, 'aes-128-gcm', $key, 0, $iv));
show(fn() => openssl_encrypt($text, 'aes-128-gcm', $key, 0, '', $tag));
show(fn() => openssl_decrypt('', 'aes-128-cbc', $key, 0, $iv));
show(fn() => openssl_encrypt($text, 'nonsense', $key));
show(fn() => openssl_cipher_iv_length(''));
show(fn() => [strlen(openssl_random_pseudo_bytes(5, $strong)), $strong]);
show(fn() => openssl_random_pseudo_bytes(0));
