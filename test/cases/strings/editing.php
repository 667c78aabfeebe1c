<?php
var_dump(substr('abcdef', -4, -1), substr('abc', 5), trim("\xa0 a \0"), trim('abcxcba', 'a..c'), bin2hex(strtoupper("a\xe9\xff")));
var_dump(strrpos('abab', 'ab', -3), stripos('xAB', 'ab'), substr_count('aaaa', 'aa'), strspn('123ab', '0123'), strcmp('a', 'd'));
var_dump(str_replace(['a', 'b'], ['b', '$&'], 'aabb', $count), $count, strtr('hi all', ['hi' => 'all', 'h' => '-', 'all' => 'hi']));
print_r(substr_replace(['abc', 'k' => 'def'], ['X'], [1, -1], 1));
print_r([explode(',', 'a,b,c', 2), explode(',', 'a,b,c', -1), str_split('abcde', 2), str_word_count("-it's a well-kept 2nd-", 2)]);
var_dump(wordwrap('A very long woooooooooooord.', 8, "|", true), str_pad('a', 6, 'xy', STR_PAD_BOTH), ucwords('a b-c', '-'));
for ($token = strtok('  a b,,c', ' ,'); $token !== false; $token = strtok(' ,')) echo "<$token>";
var_dump(str_increment('Zz9'), str_decrement('Aa0'), implode(',', [1, 1.5, true, null]));
var_dump(similar_text('World', 'Word', $percent), $percent, levenshtein('kitten', 'sitting'), soundex('Ashcraft'), metaphone('Knightly Thumb'));
var_dump(version_compare('1.0rc1', '1.0'), version_compare('1.10', '1.9', '>'), version_compare('1.0-pl1', '1.0.1'));
print_r([pathinfo('/a/b.tar.gz'), dirname('/a/b/c/', 2), basename('/a/b.txt/', '.txt')]);
