<?php
foreach (['7bit', 'binary', 'UCS-2', 'UCS-2LE', 'UCS-4BE', 'utf8', 'us-ascii', 'latin2', 'ISO8859-15', 'cp1251', 'IBM866', 'KOI8-U'] as $name) {
    $bytes = mb_convert_encoding('aéж😀', $name);
    echo json_encode([mb_preferred_mime_name($name), mb_encoding_aliases($name), bin2hex($bytes), mb_strlen($bytes, $name)]), "\n";
}
echo mb_convert_encoding('é<&€ł', 'HTML-ENTITIES', 'UTF-8'), "\n";
[$text, $list] = ["\xe9", ['key' => ["\xfc", 1]]];
echo json_encode([mb_convert_variables('UTF-8', 'ISO-8859-1', $text, $list), $text, $list, mb_language(), mb_language('en'), mb_language()]), "\n";
