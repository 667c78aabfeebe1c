<?php
function tag($text, $phase) { return "[$phase:$text]"; }
ob_start('tag');
echo 'a'; ob_flush(); echo 'b'; ob_clean(); echo 'c';
ob_start('tag', 4);
echo 'xx'; echo 'yyy'; echo 'z';
$status = ob_get_status(true);
ob_end_flush(); ob_end_flush();
echo "\n", json_encode($status), "\n";

function chatty($text) { echo 'lost'; return $text; }
ob_start('chatty'); echo "kept\n"; ob_end_flush();
ob_start(fn() => false); echo "passed on\n"; ob_flush(); echo "directly\n"; ob_end_clean();
ob_start(fn() => throw new Exception('thrown')); echo "not lost\n";
try { ob_end_flush(); } catch (Exception $e) { echo $e->getMessage(), "\n"; }

class Filter { function __invoke($text) { return strtoupper($text); } function __destruct() { echo "filter freed\n"; } }
ob_start(new Filter); echo "loud\n"; ob_end_flush();

ob_start('nope');
var_dump(ob_flush(), ob_clean(), ob_end_flush(), ob_end_clean(), ob_get_flush(), ob_get_clean(), ob_get_length());
ob_start(null, 0, 0);
var_dump(ob_flush(), ob_clean(), ob_end_clean(), ob_list_handlers());
ob_start(new Filter);
echo "flushed after the destructor\n";
