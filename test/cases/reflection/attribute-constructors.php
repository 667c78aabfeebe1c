<?php
function attempt(callable ...$actions) {
    foreach ($actions as $action) {
        try { var_dump($action()); } catch (Throwable $e) { echo get_class($e), ": ", $e->getMessage(), "\n"; }
    }
}
#[Attribute] class Bare {}
#[Attribute] class Hidden { private function __construct() {} function __destruct() { echo "destructed\n"; } }
#[Bare(1)] function positional() {}
#[Bare(name: 1)] function named() {}
#[Hidden] function hidden() {}
foreach (['positional', 'named', 'hidden'] as $name) attempt(fn() => new ReflectionFunction($name)->getAttributes()[0]->newInstance());
