<?php
$text = "<a href='x'>é &amp; \"€\" \xff</a>";
echo htmlspecialchars($text), "\n", htmlentities($text, ENT_IGNORE | ENT_HTML5, double_encode: false), "\n";
echo html_entity_decode('&eacute;&#x20ac;&apos;&#39;&#1;&nope;'), ' ', bin2hex(html_entity_decode('&euro;', encoding: 'cp1252')), "\n";
foreach ([ENT_HTML401, ENT_HTML5] as $doctype) {
    $table = get_html_translation_table(HTML_ENTITIES, ENT_QUOTES | $doctype);
    ksort($table, SORT_STRING);
    echo count($table), ' ', md5(serialize($table)), "\n";
}
echo strip_tags('<p title="a>b">x<!-- y --><br/>1 < 2<?php echo "?>"; ?></p>', ['br']), "\n";

var_dump(base64_encode("\xff\0a"), base64_decode('YQ= =', true), base64_decode('YQ=', true), convert_uudecode(convert_uuencode('round trip')));
echo quoted_printable_encode(str_repeat('é', 20) . " \r\n"), addcslashes("a\n\1z", "\0..\37z"), stripcslashes('\x41\101\q'), "\n";
echo escapeshellarg("it's"), ' ', escapeshellcmd("a 'b' \"c; d"), "\n";

print_r(parse_url('https://me:secret@example.org:8080/a?b=c#d'));
var_dump(parse_url('example.org:80', PHP_URL_PORT), parse_url('http://:80'), urlencode('a b~*'), rawurlencode('a b~*'));
echo $query = http_build_query(['a b' => [1, 'k' => false, null], 5 => (object) ['x' => 1.5]], 'n'), "\n";
parse_str("$query&list[]=1&list[]=2&bad[=3", $parsed);
print_r($parsed);
