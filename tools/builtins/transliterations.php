<?php
// Prints what iconv's //TRANSLIT makes of each character in ASCII, where that is not a question mark.
setlocale(LC_CTYPE, 'C.UTF-8');
foreach (['iconv', 'mbstring'] as $extension) if (!extension_loaded($extension)) dl($extension);
if (iconv('UTF-8', 'ASCII//TRANSLIT', '日') !== '?') throw new Error("This needs a PHP with glibc's iconv");
$lines = [];
for ($code = 0x80; $code <= 0x1ffff; $code++) {
    $text = mb_chr($code) === false ? '?' : iconv('UTF-8', 'ASCII//TRANSLIT', mb_chr($code));
    if ($text !== '?') $lines[$code >> 5][] = dechex($code) . " $text";
}
echo json_encode(array_map(fn($line) => implode("\t", $line), array_values($lines)), JSON_PRETTY_PRINT | JSON_UNESCAPED_SLASHES), "\n";
