<?php
function show(callable $ask): void {
    try { echo json_encode($ask()), "\n"; } catch (Throwable $e) { echo get_class($e), ": ", $e->getMessage(), "\n"; }
}
foreach ([['\s+', "é  b\nc "], [',', ',a,,b', 3], [',', 'a,b', 1], [',', 'a,b', 0], ['', 'éa'], ['x*', 'axxbc'], ['\B(?=[A-Z])', 'FooBarBaz'], ['/', 'a/b'], [preg_quote('.é'), 'a.éb'], [',', ''], [',', "\xff"], ['^a', "ab\nab"]] as $arguments) {
    show(fn() => mb_split(...$arguments));
}
show(fn() => [mb_regex_encoding(), mb_regex_encoding('utf8')]);
mb_convert_encoding("é\xff", 'ASCII', 'UTF-8');
show(fn() => [mb_get_info(), mb_get_info('Language'), mb_get_info('http_input'), mb_get_info('nope')]);
setlocale(LC_CTYPE, 'C.UTF-8');
foreach (['ASCII//TRANSLIT', 'ASCII//TRANSLIT//IGNORE', 'ISO-8859-1//TRANSLIT'] as $target) {
    show(fn() => urlencode(iconv('UTF-8', $target, 'Straße “5 €” œ…')));
}
