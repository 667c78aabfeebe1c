<?php
// The cases that optimized code answers with no call, at their edges.
namespace Edges;

$stream = fopen('php://memory', 'r');
foreach ([['a', '$&$1', 'banana'], ['', 'x', 'abc'], ['aa', '', 'aaaaa'], ['z', 'y', ''], ['a', str_repeat('b', 600), 'a']] as [$search, $replacement, $subject]) {
    var_dump(md5(str_replace($search, $replacement, $subject)), str_ends_with($subject, $search));
}
foreach ([[], ['ab', 'b', 'c'], ['a', ''], ['a', 1], [3 => 'a'], ['k' => 'c']] as $list) var_dump(str_replace($list, 'c', 'aab1c'), str_replace($list, '', 'aab1c'));
foreach (['', 'abc', "\xc4B", str_repeat('a', 30) . 'Z', '@[`{'] as $text) var_dump(bin2hex(strtolower($text)));
foreach ([1, 1.0, NAN, INF, -INF, PHP_INT_MAX, '1.5'] as $number) var_dump(is_nan($number), is_infinite($number));
foreach ([$stream, null, 'stream'] as $value) var_dump(is_resource($value));
fclose($stream);
var_dump(is_resource($stream));
foreach (['abc', 'ABC', '', '0', ' ', 'INF', 0, 0.0, null, true, []] as $value) var_dump($value == 'abc', $value == '', $value == 'INF');
