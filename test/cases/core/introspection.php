<?php
function show(...$values) { echo json_encode($values), "\n"; }
interface Shape {}
class Base implements Shape {
    const A = 1;
    private const HIDDEN = 2;
    public $a = [1]; protected $b = 2; private $c = 3; public int $typed; public static $s = 4;
    function open() {} private function secret() {}
    function inside() { return [get_object_vars($this), get_class_vars('Base'), get_class_methods($this), defined('self::HIDDEN'), constant('static::A')]; }
}
class Child extends Base { const A = 5; static function who() { return get_called_class(); } }
$child = new Child;
Base::$s = 9;
show($child->inside(), get_object_vars($child), get_class_vars('Child'), get_class_methods('Child'), get_mangled_object_vars($child), Child::who());
show(method_exists($child, 'secret'), method_exists('Child', 'secret'), property_exists('Child', 'c'), property_exists($child, 'b'), method_exists(fn() => 1, '__invoke'));
show(is_a($child, 'shape'), is_a('Child', 'Base'), is_subclass_of('Child', 'Base'), is_subclass_of($child, 'Child'), get_parent_class('Base'));
show(class_alias('Child', 'Kid'), class_alias('Base', 'Kid'), class_alias('None', 'X'), get_class(new Kid), array_slice(get_declared_classes(), -3));
show(class_exists('Shape'), interface_exists('Shape'), function_exists('\STRLEN'), function_exists('nope'), get_defined_functions()['user']);
$shared = 1;
show(define('LIST', [&$shared]), $shared++, constant('LIST'), define('LIST', 2), defined('Base::HIDDEN'), constant('true'), get_defined_constants(true)['user']);
foreach ([fn() => constant('X'), fn() => constant('Base::HIDDEN'), fn() => define('A::B', 1), fn() => get_parent_class('None'), fn() => get_class_methods(1),
    fn() => assert(1 > 2), fn() => assert(false, new LogicException('own'))] as $bad) {
    try { $bad(); } catch (Throwable $e) { echo $e::class, ': ', $e->getMessage(), "\n"; }
}
