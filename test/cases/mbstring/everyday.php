<?php
function show(mixed ...$values): void { echo json_encode($values, JSON_UNESCAPED_UNICODE | JSON_INVALID_UTF8_SUBSTITUTE), "\n"; }

foreach (['', "it's plain", "Straße ǆ ΟΔΟΣ İﬁ", " 日本語😀é\u{3000}", "a\xe2\x82é\xff"] as $text) {
    show(mb_strlen($text), mb_strlen($text, '8bit'), mb_strwidth($text), mb_check_encoding($text), mb_detect_encoding($text, strict: true), mb_scrub($text));
    show(mb_substr($text, 1, 3), mb_substr($text, -2), mb_substr($text, 2, -1), mb_substr($text, 50), mb_str_split($text, 3), mb_strcut($text, 2, 6));
    show(...array_map(fn ($mode) => mb_convert_case($text, $mode), range(0, 7)));
    show(mb_ucfirst($text), mb_lcfirst($text), mb_trim($text), mb_rtrim($text, 'né'), mb_str_pad($text, 13, '·-', STR_PAD_BOTH), mb_strimwidth($text, 0, 6, '…'));
    foreach (['ISO-8859-1', 'ASCII', 'UTF-16LE', 'UTF-32', 'Windows-1252', 'ISO-8859-7'] as $encoding) {
        $converted = mb_convert_encoding($text, $encoding, 'UTF-8');
        show(bin2hex($converted), mb_strlen($converted, $encoding), mb_convert_encoding($converted, 'UTF-8', $encoding));
    }
}
foreach ([0, 2, -2, -5] as $offset) {
    show(mb_strpos('éaÉaéa', 'é', $offset), mb_strrpos('éaÉaéa', 'éa', $offset), mb_stripos('éaÉaéa', 'É', $offset), mb_strripos('éaÉaéa', 'É', $offset), mb_strrpos('éaÉaéa', '', $offset));
}
show(mb_strstr('aébéc', 'é'), mb_strrchr('aébéc', 'é', true), mb_stristr('aébéc', 'É', true), mb_substr_count('ééé', 'éé'), mb_ord('😀'), mb_chr(0x20ac), mb_chr(0xd800));
show(mb_encode_numericentity('aé😀', [0x80, 0x10ffff, 0, 0x1fffff], hex: true), mb_decode_numericentity('&#233;&#x41;&#xE9', [0x80, 0x10ffff, 0, 0x1fffff]));
show(mb_substitute_character('long'), mb_convert_encoding(['é' => ['€', 1]], 'ASCII'), mb_internal_encoding(), mb_detect_encoding("\xe9", 'UTF-8, ISO-8859-1', true));
show(bin2hex(iconv('UTF-8', 'ISO-8859-1', 'é')), iconv('UTF-8', 'ASCII//IGNORE', 'aéb'), iconv('UTF-8', 'ASCII', 'é'), iconv_strlen('é€'), iconv_substr('aé€', 1, 1), iconv_strpos('é€', '€'));
foreach ([fn () => mb_strlen('a', 'nope'), fn () => mb_strpos('a', 'a', 2), fn () => mb_str_split('a', 0)] as $mistake) {
    try {
        $mistake();
    } catch (ValueError $e) {
        echo $e->getMessage(), "\n";
    }
}
