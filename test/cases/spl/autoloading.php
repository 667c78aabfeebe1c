<?php
class Loader {
    function __construct(public $name) {}
    function load($class) { echo "$this->name is asked for $class\n"; }
    static function last($class) { echo "last is asked for $class\n"; if ($class === 'Found') eval('class Found extends ArrayObject {}'); }
    function __destruct() { echo "$this->name destructed\n"; }
}
spl_autoload_register('Loader::last');
spl_autoload_register([$first = new Loader('first'), 'load'], prepend: true);
spl_autoload_register([$first, 'load']);
spl_autoload_register([new Loader('kept to the end'), 'load']);
spl_autoload_register($once = function ($class) use (&$once) { echo "once is asked for $class\n"; spl_autoload_unregister($once); });
echo json_encode(spl_autoload_functions()), "\n";
var_dump(class_exists('Found'), class_exists('\Missing'), class_exists('not a name'));
spl_autoload_call('Other');
var_dump(spl_autoload_unregister([$first, 'load']), spl_autoload_unregister([$first, 'load']));
unset($first);
echo implode(' ', class_parents('Found')), "\n", implode(' ', class_implements(new Found)), "\n";
var_dump(class_uses('Missing', false), spl_autoload_extensions());
try {
    spl_autoload_register('spl_autoload_call');
} catch (ValueError $error) {
    echo $error->getMessage(), "\n";
}
