<?php
function attempt(Closure $body) { try { echo json_encode($body(), JSON_PRESERVE_ZERO_FRACTION), "\n"; } catch (Error $e) { echo $e->getMessage(), "\n"; } }
$left = ['a' => 1, 'B' => [2], 7 => '3'];
$right = ['a' => '1', 'B' => ['k' => 4], 3];
attempt(fn() => [array_merge($left, $right), array_merge_recursive($left, $right), array_replace($left, $right), array_replace_recursive($left, $right)]);
attempt(fn() => [array_diff_key($left, $right), array_intersect_ukey($left, ['b' => 0], 'strcasecmp'), array_udiff($left, $right, fn($a, $b) => $a <=> $b)]);
attempt(fn() => [array_diff([1, '2', 2.5], ['1', 2.5]), array_intersect([1, 2, 2, 3], ['2', 3]), array_unique([1, '1', 1.0, 2]), array_count_values([1, '1', 1.5])]);
attempt(fn() => [array_chunk($left, 2, true), array_pad($left, -4, 0), array_slice($left, -2), array_change_key_case($left), array_fill(-2, 3, 0)]);
attempt(fn() => array_column([['id' => 1, 'n' => 'x'], (object) ['id' => 2, 'n' => 'y'], ['n' => 'z']], 'n', 'id'));
attempt(fn() => [range('a', 'e', 2), range(3, 1), range(0, 1, 0.5), range('1', '2'), range(1.0, 2)]);
attempt(fn() => range(1, 2, 3));
attempt(fn() => [array_sum([1, '2.5', [3]]), array_product([PHP_INT_MAX, 2]), min('a', 0), max([1, 2], 3), count($left, COUNT_RECURSIVE)]);
attempt(fn() => [in_array('1e1', [10]), array_search(3, $left), array_keys($left, 3, true), array_find_key($left, fn($value) => is_array($value))]);
attempt(fn() => array_map(null, [1, 2], ['a']));
attempt(fn() => array_combine([1], []));
$shared = 1;
$copy = array_values(['k' => &$shared]);
$copy[0]++;
attempt(fn() => $shared);
