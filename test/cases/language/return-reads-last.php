<?php
class Changer {
    public function __destruct() { $GLOBALS['result'] = 'changed'; echo "destructor\n"; }
}
function afterLoop() {
    global $result;
    $result = 'original';
    foreach ([1, new Changer] as $item) return $result;
}
var_dump(afterLoop());

function fail($argument) { throw new Exception; }
function inFinally() {
    try { fail(new Changer); } finally { return $missing; }
}
var_dump(inFinally());
