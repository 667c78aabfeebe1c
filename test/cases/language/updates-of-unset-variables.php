<?php
// A variable that is updated before it is set becomes null first.
function attempt(Closure $update) {
    try {
        $update();
    } catch (Error $error) {
        echo $error->getMessage(), "\n";
    }
}

set_error_handler(function ($level, $message) { echo "[$message] "; });
attempt(function () { try { $d += []; } finally { echo json_encode(get_defined_vars()), ' '; } });
attempt(function () { $name = 'd'; try { $$name += []; } finally { echo json_encode(get_defined_vars()), ' '; } });
attempt(function () { try { $d->x->y += 1; } finally { echo json_encode(get_defined_vars()), ' '; } });
attempt(function () { try { $d['k'] += []; } finally { echo json_encode(get_defined_vars()), ' '; } });

set_error_handler(function () { $GLOBALS['g'] = 5; });
$g += 1;
var_dump($g);
unset($g);
$g++;
var_dump($g);
unset($g);
$name = 'g';
$$name .= 'x';
var_dump($g);
