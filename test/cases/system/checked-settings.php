<?php
function attempt(callable ...$actions) {
    foreach ($actions as $action) {
        try { var_dump($action()); } catch (Throwable $e) { echo get_class($e), ": ", $e->getMessage(), "\n"; }
    }
}
attempt(
    fn() => ini_set('default_socket_timeout', '1x'),
    fn() => ini_set('default_charset', "a\nb"),
    fn() => ini_set('report_memleaks', '0'),
    fn() => ini_set('memory_limit', '1M'),
    fn() => ini_set('fiber.stack_size', '-1'),
    fn() => ini_set('fiber.stack_size', '1'),
    fn() => new Fiber(fn() => 1)->start(),
);
ini_set('html_errors', '1');
echo $unset;
trigger_error('<b>');
throw new Exception('<a>');
