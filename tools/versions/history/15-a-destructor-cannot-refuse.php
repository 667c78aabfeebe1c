<?php
class Frozen implements ArrayAccess {
    function offsetExists($key) { return true; }
    function offsetGet($key) { return 1; }
    function offsetSet($key, $value) { throw new LogicException('frozen'); }
    function offsetUnset($key) { throw new LogicException("cannot unset $key"); }
    function __destruct() { throw new RuntimeException('will not go'); }
}
$box = new Frozen;
try { unset($box['k']); } catch (LogicException $e) { echo $e->getMessage(), "\n"; }
unset($e);
try { unset($box); } catch (RuntimeException $e) { echo $e->getMessage(), "\n"; }
var_dump(isset($box));
$box = new Frozen;
echo "end of script\n";
