<?php
// An object handler saves from a shutdown function, so before any destructor.
class Handler implements SessionHandlerInterface, SessionUpdateTimestampHandlerInterface {
    public $data = 'n|i:1;';
    function open($path, $name): bool { echo "open $name\n"; return true; }
    function close(): bool { echo "close\n"; return true; }
    function read($id): string { echo "read $id\n"; return $this->data; }
    function write($id, $data): bool { echo "write $data\n"; $this->data = $data; return true; }
    function destroy($id): bool { echo "destroy $id\n"; return true; }
    function gc($lifetime): int { return 3; }
    function validateId($id): bool { return true; }
    function updateTimestamp($id, $data): bool { echo "unchanged\n"; return true; }
    function __destruct() { echo "handler destructed\n"; }
}
class Item { function __destruct() { echo "item destructed\n"; } }
ob_start();
session_set_save_handler(new Handler);
session_id('abc');
session_start();
session_start();
var_dump($_SESSION, session_status(), session_gc(), session_name('other'), session_module_name());
session_write_close();
session_start();
$_SESSION['a'] = 1;
$_SESSION['b'] = &$_SESSION['a'];
$_SESSION[5] = 'skipped';
session_commit();
session_start();
var_dump($_SESSION, session_destroy(), session_id(), session_destroy());
session_id('abc');
session_start();
register_shutdown_function(function () { echo "registered later, runs earlier\n"; });
$_SESSION = ['item' => new Item];
