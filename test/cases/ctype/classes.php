<?php
foreach (['alnum', 'alpha', 'cntrl', 'digit', 'lower', 'graph', 'print', 'punct', 'space', 'upper', 'xdigit'] as $class) {
    $test = "ctype_$class";
    echo $class, ' ', bin2hex(implode(array_filter(array_map(chr(...), range(0, 255)), $test))), ' ';
    echo json_encode([$test(''), $test("1\n"), @$test(65), @$test(300), @$test(-300)]), "\n";
}
var_dump(ctype_digit(null));
