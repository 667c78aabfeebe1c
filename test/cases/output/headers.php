<?php
ob_start();
header_register_callback(function () { echo "sending\n"; });
var_dump(http_response_code(), headers_sent());
header('Location: /');
var_dump(http_response_code(), http_response_code(404), setcookie('a', 'b c'), headers_list());
header("A: b\nC: d");
try { setrawcookie('a', 'b c'); } catch (ValueError $e) { echo $e->getMessage(), "\n"; }
ob_end_flush();
var_dump(headers_sent($file, $line), $line, setcookie('a'), http_response_code(200));
header('Too: late');
