<?php
function yes() { return true; }
function nothing() { return ''; }
class Store {
    public $open = true;
    function write() { echo $this->open ? "saved\n" : "lost: store is closed\n"; return true; }
    function __destruct() { $this->open = false; }
}
function start($store) {
    session_set_save_handler('yes', 'yes', 'nothing', array($store, 'write'), 'yes', 'yes');
    session_start();
}
function finish() { session_write_close(); start($GLOBALS['store']); $_SESSION['n'] = 2; }
$store = new Store;
ob_start();
start($store);
$_SESSION['n'] = 1;
register_shutdown_function('finish');
