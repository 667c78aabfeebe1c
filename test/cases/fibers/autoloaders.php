<?php
require __DIR__ . '/pausing.inc';

// Each run needs classes of its own, so the work is a template.
spl_autoload_register(function ($name) { echo '?'; pause(0); });
spl_autoload_register(function ($name) {
    [$kind, $number] = explode('_', $name);
    echo pause("$kind ");
    eval(str_replace('_N', "_$number", match ($kind) {
        'Plain' => 'class Plain_N { const ONE = 1; static $list = []; static function make() { return 2; } }',
        'Face' => 'interface Face_N {}',
        'Part' => 'trait Part_N {}',
        'Child' => 'class Child_N extends Plain_N implements Face_N { use Part_N; }',
        'Defaults' => 'class Defaults_N { const TWO = Plain_N::ONE + 1; public $suit = Suit_N::Spades; }',
        'Suit' => 'enum Suit_N { case Spades; }',
        'Base' => 'class Base_N { function make(): Base_N {} }',
        'Middle' => 'class Middle_N extends Base_N { function make(): Leaf_N {} }',
        'Leaf' => 'class Leaf_N extends Middle_N {}',
        'Missing' => '',
    }));
});

function checkCode($code) {
    check($code, function () use ($code) {
        static $number = 0;
        return eval(str_replace('_N', '_' . crc32($code) . $number++, $code));
    });
}

checkCode('return [new Item("a"), (bool) new Plain_N];');
checkCode('return (bool) new Child_N;');
checkCode('return (bool) new Leaf_N;');
checkCode('return new class extends Plain_N {}::ONE;');
checkCode('$name = "Plain_N"; return $name::make();');
checkCode('return Plain_N::make();');
checkCode('return Plain_N::$list;');
checkCode('Plain_N::$list["a"][] = new Item("a"); return Plain_N::$list = [];');
checkCode('return [Defaults_N::TWO, new Defaults_N()->suit->name];');
checkCode('return (fn($suit = Suit_N::Spades) => $suit->name)();');
checkCode('$call = "Plain_N::make"; return $call();');
checkCode('return is_callable(["Plain_N", "make"]);');
checkCode('return array_map("Plain_N::make", [1]);');
checkCode('return [class_exists("Missing_N"), class_exists("Missing_N"), interface_exists("Face_N")];');
checkCode('return [constant("Plain_N::ONE"), new ReflectionClass("Face_N")->isInterface()];');
checkCode('try { new Missing_N; } catch (Error) { return "not found"; }');
