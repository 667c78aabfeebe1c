<?php
ob_start();
$folder = tempnam(sys_get_temp_dir(), 'case');
unlink($folder);
mkdir($folder);
session_save_path($folder);
foreach (['php', 'php_serialize', 'php_binary'] as $format) {
    session_start(['serialize_handler' => $format]);
    $_SESSION['user'] = ['name' => 'x', 'n' => 1.5];
    session_write_close();
    echo bin2hex(file_get_contents("$folder/sess_" . session_id())), "\n";
    $_SESSION = [];
    session_start();
    $old = session_id();
    var_dump($_SESSION, strlen($old), session_regenerate_id(true), session_id() === $old, session_unset(), $_SESSION);
    session_destroy();
}
ini_set('session.serialize_handler', 'php');
session_set_save_handler(new class extends SessionHandler {
    function write($id, $data): bool { echo "writing $data\n"; return parent::write($id, $data); }
}, false);
session_start();
var_dump(session_decode('a|i:1;'), session_encode(), session_commit(), session_start(), $_SESSION, session_decode('a|x'), session_status());
var_dump(scandir($folder), rmdir($folder));
