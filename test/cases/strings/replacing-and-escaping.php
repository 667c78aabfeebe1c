<?php
$search = ['a', 'gone', 'B', '', 7];
$replace = ['gone', 'b', 'X', 'never'];
unset($search[1], $replace[0]);
$shared = &$search[0];
var_dump(str_replace($search, $replace, 'aaB7b', $count), $count);
var_dump(str_ireplace($search, $replace, ['k' => 'AaB7b', 7], $count), $count);
var_dump(str_replace('aa', '$&', 'aaaaa', $count), $count, str_ireplace('É', 'e', 'éÉ'));

// Short ASCII text is escaped by a way of its own.
$special = "<a href='x'>&amp;\"</a>\0\x7f";
foreach ([ENT_NOQUOTES, ENT_COMPAT, ENT_QUOTES, 1, ENT_QUOTES | ENT_HTML5, ENT_QUOTES | ENT_XHTML, ENT_QUOTES | ENT_XML1, ENT_QUOTES | ENT_DISALLOWED] as $flags) {
    echo addcslashes(htmlspecialchars($special, $flags), "\0..\37\177..\377"), ' ';
    echo md5(htmlspecialchars("{$special}é", $flags) . htmlspecialchars("$special\xff", $flags, 'UTF-8') . htmlspecialchars(str_repeat($special, 10), $flags)), "\n";
}
