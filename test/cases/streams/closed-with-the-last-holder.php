<?php
// A stream is flushed and closed when its count reaches zero; one that is left open closes after all destructors.
class Spy {
    public $context;
    private $name;
    function stream_open($path, $mode, $options, &$opened) { $this->name = $path; echo "open $path $mode\n"; return true; }
    function stream_write($data) { echo "write $data\n"; return strlen($data); }
    function stream_flush() { echo "flush $this->name\n"; return true; }
    function stream_close() { echo "close $this->name\n"; }
    function __destruct() { echo "destruct $this->name\n"; }
}
stream_wrapper_register('spy', Spy::class);
$a = fopen('spy://a', 'w');
$alias = $a;
var_dump($a);
fwrite($a, 'x');
unset($a);
echo "still open\n";
$alias = null;
$b = fopen('spy://b', 'r');
$copy = $b;
fclose($b);
var_dump($copy, is_resource($copy));
try { fread($copy, 1); } catch (TypeError $e) { echo $e->getMessage(), "\n"; }
file_put_contents('spy://c', ['p', 'q']);
$first = fopen('spy://first', 'w');
$second = fopen('spy://second', 'w');
fwrite($first, 'unflushed');
echo "end\n";
