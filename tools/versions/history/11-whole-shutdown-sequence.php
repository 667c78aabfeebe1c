<?php
function yes() { return true; }
function nothing() { return ''; }
function buffered($text) { return $text . "3 buffer callback\n"; }
function closed() { echo "5 session closed\n"; return true; }
function written($id, $data) { echo "4 session written: $data\n"; return true; }
function finish() { echo "1 shutdown function\n"; }
ob_start('buffered');
session_set_save_handler('yes', 'closed', 'nothing', 'written', 'yes', 'yes');
session_start();
$_SESSION['visits'] = 1;
register_shutdown_function('finish');
class Last { function __destruct() { echo "2 destructor\n"; } }
$last = new Last;
