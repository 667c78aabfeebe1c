<?php
// What the generated functions of assumptions.test.ts work with.
namespace Shop;

const LIMIT = 3;

class Item {
    const TAG = 'item';
    public static $last = null;
    public $value = 1;
    public array $list = [];
    public ?Item $next = null;
    public function __construct(public $name = 'plain') {}
    public function __destruct() { echo "~", spl_object_id($this), " "; }
    public function __toString(): string { return 'item'; }
    public function pass($value) { return $value; }
    public function text($value): string { return is_scalar($value) ? "<$value>" : '<>'; }
    public static function made($value) { return new static($value); }
}

// Its slots are laid out otherwise, and its methods take and return references.
class Other {
    const TAG = [1];
    public static $last = 0;
    public ?Item $next = null;
    public $list = [0];
    public int|string $value = 'other';
    public function __destruct() { echo "~o", spl_object_id($this), " "; }
    public function &pass(&$value) { $value = [$value]; return $value; }
    public function text($value) { return new Item(); }
    public static function made($value) { return $value; }
}

final class Magic {
    public function __get($name) { return $name === 'value' ? new Item() : [$name]; }
    public function __set($name, $value) {}
    public function __call($name, $args) { return count($args); }
}

function same($value) { return $value; }
function touch(&$value) { $value = is_array($value) ? 'touched' : [$value]; }
function many($a, $b, $c, $d, $e, ...$rest) { return $rest[0] ?? $e; }
function items($value) { yield 'first' => $value; yield new Item(); }
function pause($value) { return \Fiber::suspend($value) ?? $value; }
function risky($value) {
    try {
        if (!is_int($value)) throw new \Exception();
        return $value;
    } catch (\Exception) {
        return [$value];
    }
}

function show($value) {
    echo is_object($value) ? get_class($value) . '#' . spl_object_id($value) : (is_array($value) ? 'array(' . count($value) . ')' : var_export($value, true)), ' ';
}

function input(int $kind) {
    return match ($kind) {
        0 => 7, 1 => 'text', 2 => 2.0, 3 => null, 4 => true, 5 => ['k' => 1, 'text' => 'a'], 6 => [new Item(), 'k' => [2]], 7 => new Item(),
        8 => new Other(), 9 => new Magic(), 10 => items(1), 11 => 0.5, 12 => [], 13 => '5',
    };
}

function run(\Closure $function, array $calls) {
    foreach ($calls as [$first, $second]) {
        $fiber = new \Fiber(function () use ($function, $first, $second) {
            try {
                show($function(input($first), input($second)));
            } catch (\Throwable $error) {
                echo get_class($error), ' ';
            }
        });
        for ($fiber->start(); !$fiber->isTerminated(); $fiber->resume());
        $fiber = Item::$last = null;
        echo gc_collect_cycles(), "\n";
    }
}

set_error_handler(function (int $level) { echo "[$level] "; });
