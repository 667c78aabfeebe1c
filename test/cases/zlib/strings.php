<?php
function show(callable $ask): void {
    try { echo json_encode($ask()), "\n"; } catch (Throwable $e) { echo get_class($e), ": ", $e->getMessage(), "\n"; }
}
mt_srand(1);
$text = '';
while (strlen($text) < 30000) $text .= ['alpha ', 'beta ', "\xff\0", mt_rand()][mt_rand(0, 3)];
foreach (['gzdeflate' => 'gzinflate', 'gzcompress' => 'gzuncompress', 'gzencode' => 'gzdecode'] as $compress => $expand) {
    show(fn() => [bin2hex($compress('')), bin2hex($compress('hello hello hello')), md5($compress($text)), md5($compress($text, 9))]);
    show(fn() => [$expand($compress($text, 1)) === $text, zlib_decode($compress($text, 0)) === $text, $expand($compress('')), $expand($compress('abc') . 'more')]);
    foreach (['', 'not compressed', substr($compress($text), 0, -20)] as $damaged) show(fn() => $expand($damaged));
    show(fn() => [$expand($compress($text), 100), $expand($compress('abc'), 3)]);
}
show(fn() => [gzuncompress(gzencode('abc')), gzdecode(gzcompress('abc'))]);
show(fn() => bin2hex(zlib_encode('abc', ZLIB_ENCODING_RAW)));
show(fn() => gzencode('abc', 10));
show(fn() => zlib_encode('abc', 1));
show(fn() => gzinflate('abc', -1));
