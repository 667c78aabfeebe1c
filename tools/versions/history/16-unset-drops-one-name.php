<?php
class Noisy {
    public $name;
    function __construct($name) { $this->name = $name; }
    function __destruct() { echo "gone: $this->name\n"; }
}
function forget($thing) { unset($thing); }
class Only { private static $it; static function get() { return self::$it ? self::$it : self::$it = new Noisy('singleton'); } }
$mine = new Noisy('mine'); forget($mine); echo "still $mine->name\n";
$word = 'kept'; $alias = &$word; unset($alias); echo "$word\n";
$one = Only::get(); $id = spl_object_hash($one); unset($one);
var_dump($id === spl_object_hash(Only::get()));
