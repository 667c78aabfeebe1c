<?php
function includeCode(string $code): void {
    $file = __DIR__ . '/included-for-a-moment.php';
    file_put_contents($file, "<?php $code");
    register_shutdown_function(fn() => is_file($file) && unlink($file));
    include $file;
}
set_error_handler(function ($level, $message) {
    $declared = [class_exists('A', false), class_exists('B', false), class_exists('Early', false), function_exists('last'), class_exists('Evaluated', false)];
    echo substr($message, 0, 30), ' ', json_encode($declared), "\n";
});
includeCode('
    class A { function f(int $a = null) {} }
    class B implements Countable { function count() { return 1; } }
    class Early extends ArrayObject { function count() { return 1; } }
    function last() {}
    echo "runs\n";
');
eval('class Evaluated { function f(int $a = null) {} }');
set_error_handler(fn($level, $message) => throw new Exception(substr($message, 0, 30)));
try {
    includeCode('class C implements Countable { function count() {} } echo "not reached\n";');
} catch (Exception $e) {
    echo $e->getMessage(), ' ', json_encode(class_exists('C')), "\n";
}
ini_set('fatal_error_backtraces', 0);
ob_start(fn($text) => str_replace(__DIR__ . '/', '', $text));
includeCode('function g(int $a = null) {} class X { function a() {} function a() {} }');
