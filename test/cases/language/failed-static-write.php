<?php
// A write that fails just after its class was first looked up still belongs to its own line, its `try` and its temporaries.
class Registry { public static $all = [PHP_INT_MAX => null]; public static $text = 'abc'; }
class Noisy { public function __destruct() { echo "destructor\n"; } }
try {
    Registry::$all[] = new Noisy;
} catch (Error $error) {
    echo $error->getLine(), ': ', $error->getMessage(), "\n";
}
try {
    Registry::$all[] = &Registry::$all[PHP_INT_MAX];
} catch (Error $error) {
    debug_zval_dump(Registry::$all[PHP_INT_MAX]);
}
Registry::$text[1] = 'xy';
echo Registry::$text, "\n";
