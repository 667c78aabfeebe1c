<?php
trait Counts {
    const STEP = 2;
    public static int $total = 0;
    protected array $log = [];
    abstract function label(): string;
    function bump(): static { static $calls = 0; self::$total += self::STEP; echo $this->label(), ' call ', ++$calls, "\n"; return $this; }
    function describe() { return 'counts in ' . __TRAIT__ . ' for ' . self::class; }
}
trait Greets {
    function describe() { return 'greets'; }
    function __toString() { return static::class; }
}
class Base { function label(): string { return 'base'; } function describe() { return 'inherited'; } }
class First extends Base {
    use Counts, Greets { Counts::describe insteadof Greets; Greets::describe as protected greet; bump as again; }
}
class Second extends First {}
class Third { use Counts; function label(): string { return 'third'; } }

(new First)->bump()->again();
(new Second)->bump();
(new Third)->bump();
var_dump(First::$total, Second::$total, Third::$total, (new Second)->describe(), new First instanceof Stringable);
print_r(get_class_methods('First'));
try {
    echo Counts::STEP;
} catch (Error $error) {
    echo $error->getMessage(), "\n";
}
