<?php
// What is said, and what is left behind, when an operation fails half way.
function attempt(Closure $code): void {
    try {
        $code();
    } catch (Throwable $error) {
        echo get_class($error), ': ', preg_replace('/, called in .*/', '', $error->getMessage()), ' from ', substr($error->getTrace()[0]['function'], 0, 8), "\n";
    }
}

$anonymous = new class { function typed(int $a) {} function byReference(&$a) {} };
attempt(fn () => $anonymous->typed('a'));
attempt(fn () => $anonymous->byReference(1));
attempt(fn () => get_class(null));
attempt(fn () => array_key_exists(1, null));
attempt(fn () => array_key_exists([], []));
attempt(fn () => printf("before %s after\n", new stdClass));
attempt(fn () => isset($this['a']));
attempt(fn () => $GLOBALS->a = 1);
attempt(fn () => array_multisort(SORT_ASC));
attempt(fn () => (new ReflectionClass('stdClass'))->isUninitializedLazyObject(1));

class Guarded { public static private(set) array $list = []; }
attempt(function () { $mine = []; Guarded::$list = &$mine; });

class Named { public string $name; function __destruct() { echo "released\n"; } }
$named = new Named;
attempt(function () use (&$named) {
    $named->name = new class { function __toString() { $GLOBALS['named'] = null; return 'a'; } };
});

set_error_handler(fn ($level, $message) => throw new ErrorException($message));
attempt(function () { $missing += []; });
attempt(function () { $text = 'abc'; $text[-PHP_INT_MAX] = 'x'; });
attempt(function () use ($anonymous) { $anonymous->extra = 1; });
restore_error_handler();
var_dump(get_object_vars($anonymous), json_encode('1e3', PHP_INT_MAX), parse_ini_string("a=1|2\nb=E_ERROR", false, INI_SCANNER_TYPED));

ob_start(function () { echo 'inside'; return ''; });
