<?php
class Thrower { function __destruct() { throw new Exception('late'); } }
function handle($exception) { echo "handled\n"; }
set_exception_handler('handle');
$thrower = new Thrower;
