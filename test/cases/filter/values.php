<?php
function show(int $filter, array $values, array $settings = [0]) {
    foreach ($settings as $options) {
        foreach ($values as $value) {
            try { echo json_encode(filter_var($value, $filter, $options), JSON_PRESERVE_ZERO_FRACTION | JSON_INVALID_UTF8_SUBSTITUTE), ' '; }
            catch (Throwable $e) { echo $e::class, ': ', $e->getMessage(), "\n"; }
        }
        echo "\n";
    }
}
$numbers = ['0', '-0', '+1', ' 42 ', '007', '0o17', '0x1A', '1.0', 1.0, '1e3', '.5', '5.', '1,000.5', '1,00', '1,5', '1e999', '1e-999', '0e1', '', null, true, [1],
    '9223372036854775807', '9223372036854775808', '-9223372036854775808', '0xffffffffffffffff', new stdClass];
show(FILTER_VALIDATE_INT, $numbers, [0, FILTER_FLAG_ALLOW_HEX | FILTER_FLAG_ALLOW_OCTAL, FILTER_NULL_ON_FAILURE, FILTER_FORCE_ARRAY,
    ['options' => ['min_range' => 1, 'max_range' => '50', 'default' => 'none']]]);
show(FILTER_VALIDATE_FLOAT, $numbers, [0, FILTER_FLAG_ALLOW_THOUSAND, ['options' => ['decimal' => ',', 'max_range' => 2]]]);
show(FILTER_VALIDATE_BOOL, ['1', 'On', ' yes', 'TRUE', '0', 'off', 'no', '', 'maybe', null, 2], [0, FILTER_NULL_ON_FAILURE]);
show(FILTER_VALIDATE_INT, ['x', [1], new stdClass], [FILTER_THROW_ON_FAILURE, FILTER_THROW_ON_FAILURE | FILTER_REQUIRE_ARRAY, FILTER_THROW_ON_FAILURE | FILTER_NULL_ON_FAILURE]);
show(FILTER_VALIDATE_REGEXP, ['abc', 'x'], [['options' => ['regexp' => '/b/']], 0]);
show(FILTER_VALIDATE_DOMAIN, ['example.com', 'example.com.', 'a..b', '-a.b', 'a_b.c', '', '.', str_repeat('a', 64)], [0, FILTER_FLAG_HOSTNAME]);
show(FILTER_VALIDATE_URL, ['http://example.com', 'https://u:p@example.com:80/p?q#f', 'http://a_b.example', 'ftp://a_b', 'example.com', 'mailto:a@example.com',
    'http://', 'http://example.com/a b', 'http://[2001:db8::1]/', 'file:///a', 'urn:a', 'http://u^@example.com'], [0, FILTER_FLAG_PATH_REQUIRED]);
show(FILTER_VALIDATE_EMAIL, ['a@example.com', 'a.b+c@d.example', 'a..b@example.com', 'a@example', '"a@b"@example.com', 'é@example.com', 'a@[192.0.2.1]', 'a@example.1', '@example.com',
    'a@example.com.', str_repeat('a', 65) . '@example.com'], [0, FILTER_FLAG_EMAIL_UNICODE]);
show(FILTER_VALIDATE_IP, ['11.2.3.4', '01.2.3.4', '10.0.0.1', '127.0.0.1', '192.0.2.1', '256.0.0.1', '::1', 'fd00::1', '2001:db8::1', '1::2::3', '::ffff:1.2.3.4', '2a00::'],
    [0, FILTER_FLAG_IPV4, FILTER_FLAG_NO_PRIV_RANGE, FILTER_FLAG_NO_RES_RANGE, FILTER_FLAG_GLOBAL_RANGE]);
show(FILTER_VALIDATE_MAC, ['01:23:45:67:89:ab', '01-23-45-67-89-ab', '0123.4567.89ab', '01:23-45:67:89:ab'], [0, ['options' => ['separator' => '-']]]);
foreach (array_slice(filter_list(), 9, -1) as $name) {
    show(filter_id($name), ["<b>it's</b> \"é\" &amp; & `-1,2.5e3`~\n\x7f < a", ''],
        [0, FILTER_FLAG_STRIP_LOW | FILTER_FLAG_ENCODE_HIGH | FILTER_FLAG_ALLOW_FRACTION | FILTER_FLAG_EMPTY_STRING_NULL, FILTER_FLAG_STRIP_HIGH | FILTER_FLAG_ENCODE_AMP | FILTER_FLAG_NO_ENCODE_QUOTES]);
}
show(FILTER_CALLBACK, ['a', ['b', ['c']]], [['options' => 'strtoupper'], ['options' => 'nothing']]);
show(1, ['a']);
echo json_encode([
    filter_var_array(['a' => '1', 'b' => ['2', 'x'], 'c' => 3], ['a' => FILTER_VALIDATE_INT, 'b' => ['filter' => FILTER_VALIDATE_INT, 'flags' => FILTER_REQUIRE_ARRAY], 'd' => FILTER_DEFAULT]),
    filter_var_array(['1', 'x'], FILTER_VALIDATE_INT), filter_input(INPUT_GET, 'a'), filter_input(INPUT_GET, 'a', FILTER_DEFAULT, FILTER_NULL_ON_FAILURE),
    filter_input_array(INPUT_POST), filter_has_var(INPUT_GET, 'a'),
]), "\n";
