<?php
function show(mixed ...$values): void { echo json_encode($values, JSON_INVALID_UTF8_SUBSTITUTE), ' ', preg_last_error_msg(), "\n"; }

foreach ([0, PREG_OFFSET_CAPTURE, PREG_UNMATCHED_AS_NULL, PREG_OFFSET_CAPTURE | PREG_UNMATCHED_AS_NULL] as $flags) {
    show(preg_match('/(?<first>a)(x)?(b)(?<last>y)?/', 'cab', $m, $flags), $m);
    show(preg_match_all('/(?<n>a)(b)?|c(*:seen)/', 'abac', $m, $flags), $m);
    show(preg_match_all('/(?J)(?<n>a)|(?<n>b)|c/', 'abc', $m, $flags | PREG_SET_ORDER), $m);
}
show(preg_match('/b/', 'abc', $m, 0, -1), preg_match('/\Gb/', 'abc', $m, 0, 1), preg_match('/b/', 'abc', $m, 0, 4), $m);
show(preg_match('/./u', 'é', $m, 0, 1));
show(preg_match('/./u', "a\xff"));
show(preg_match('/^(\((?:[^()]++|(?1))*\))$/', '(a(b)(c(d)))'), preg_match('/^(?|(a)|(b))\1$/', 'bb'));
show(preg_match_all('/\X/u', "e\u{301}🇩🇪\r\n", $m), $m, preg_match('/^\p{Greek}+\P{L}$/u', 'αβ1'), preg_match('/straße/iu', 'STRAẞE'));
show(preg_replace('/"[^"]*"(*SKIP)(*F)|\s+/', '_', 'a b "c d" e'), preg_match('/^(?:a(*THEN)x|ab)/', 'ab'), preg_match('/(a(*ACCEPT)b)c/', 'a', $m), $m);
show(preg_match_all('/(*ANYCRLF)^.$/m', "a\r\nb\rc"), preg_match('/ a \  b # note
 [ ]/x', 'a b '), preg_match('{\Q{.}\E+}', '{.}}', $m), $m);

show(preg_replace('/(a)(b)?/', '[$0|\1|${2}0|$3|\\\\1|\$1|\x]', 'ab a', -1, $count), $count);
show(preg_replace(['/a/', '/b/', '/c/'], ['b', 'c'], ['k' => 'abc', 5 => 12], 1, $count), $count);
show(preg_replace('/x*/u', '-', 'éxa'), preg_replace('/a\Kb/', '-', 'abab'), preg_filter('/\d/', '#', ['a', 'b1']));
show(preg_replace_callback('/\d+/', fn ($m) => preg_replace('/1/', 'one', $m[0]) . '!', '1 21 3', 2));
show(preg_replace_callback_array(['/a/' => fn () => 'b', '/b/' => fn ($m) => $m[0][1]], 'ab', -1, $count, PREG_OFFSET_CAPTURE), $count);
foreach ([0, PREG_SPLIT_NO_EMPTY, PREG_SPLIT_DELIM_CAPTURE, 7] as $flags) {
    show(preg_split('/(,)|(;)/', ',a;;b,', -1, $flags), preg_split('//u', 'éa', -1, $flags), preg_split('/\b/', 'a b c', 3, $flags));
}
show(preg_grep('/^\d+$/', ['a', 1, '2', 3.5]), preg_grep('/a/', ['a', 'b'], PREG_GREP_INVERT), preg_quote("a.b#c/d\0-\n\r", '/'));

show(preg_match('/^(?:\w+\s?)*$/', str_repeat('word ', 3) . str_repeat('a', 40) . '!'));
show(preg_match('/^[ab]*+c$/', str_repeat('ab', 500000) . 'c'));
foreach (['', 'abc', '/a', '(a', '/a/q', '/(a/', '/a{2,1}/', '/(?<=a+)b/', '/[z-a]/', '/\p{Nope}/'] as $regex) {
    show(preg_match($regex, ''));
}
