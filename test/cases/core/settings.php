<?php
function show(...$values) { echo json_encode($values, JSON_PRESERVE_ZERO_FRACTION), "\n"; }
show(ini_set('precision', 5), ini_get('precision'), (string) M_PI, ini_restore('precision'), ini_get('precision'));
show(ini_set('nope', 1), ini_get('nope'), ini_set('short_open_tag', 0), ini_set('zend.assertions', -1), ini_get_all(null, false)['precision']);
show(array_map('ini_parse_quantity', ['', '2k', ' 0x10 M', '-010', '1x', '1bg', 'k']));
show(putenv('CASE_A=b=c'), getenv('CASE_A'), getenv()['CASE_A'], putenv('CASE_A'), getenv('CASE_A'));
const BIRD = 'dodo';
putenv('CASE_HOME=/h');
$text = <<<'INI'
; comment
top = plain words here ; comment
[first one]
flag = On
none = null
number = 12
fraction = 1.5
octal = 010
empty =
mixed = BIRD "and \"this\"" 'that'
bits = E_ALL & ~(E_NOTICE | 2)
home = "${CASE_HOME}/x"
[2]
list[] = a
list[key] = "b;c"
list[] = c
bare
INI;
foreach ([INI_SCANNER_NORMAL, INI_SCANNER_RAW, INI_SCANNER_TYPED] as $mode) show(parse_ini_string($text, true, $mode));
show(parse_ini_string("[a]\nx=1\n[b]\nx=2"), parse_ini_string("a=1\nb=c=d"), parse_ini_string('yes=1'), parse_ini_string('a="open'));
