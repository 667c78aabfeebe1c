<?php
// What is assigned through a typed reference becomes a possible root if it was a temporary.
class Holder { public ?object $typed = null; public $untyped; public static ?object $shared = null; public static $any; }
function roots($label) { echo $label, ': ', gc_status()['roots'], "\n"; gc_collect_cycles(); }
function run() {
    $holder = new Holder;
    $alias = &$holder->typed;
    $holder->untyped = &$alias;
    $list = [&$alias];
    Holder::$shared = &$alias;
    Holder::$any = &$alias;
    $named = new stdClass;
    $steps = ['variable', 'element', 'typed', 'untyped', 'static', 'untyped static'];
    foreach ($steps as $step) {
        $alias = null;
        gc_collect_cycles();
        match ($step) {
            'variable' => $alias = new stdClass, 'element' => $list[0] = new stdClass, 'typed' => $holder->typed = new stdClass,
            'untyped' => $holder->untyped = new stdClass, 'static' => Holder::$shared = new stdClass, 'untyped static' => Holder::$any = new stdClass,
        };
        roots("$step, from a temporary");
        $alias = null;
        gc_collect_cycles();
        match ($step) {
            'variable' => $alias = $named, 'element' => $list[0] = $named, 'typed' => $holder->typed = $named,
            'untyped' => $holder->untyped = $named, 'static' => Holder::$shared = $named, 'untyped static' => Holder::$any = $named,
        };
        roots("$step, from a variable");
    }
}
run();
