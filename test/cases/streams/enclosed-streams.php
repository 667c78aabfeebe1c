<?php
function show($label) { echo $label, ': ', count(get_resources('stream')) - 3, "\n"; }
$temp = fopen('php://temp/maxmemory:4', 'w+');
show('php://temp');
$streams = get_resources('stream');
$inner = end($streams);
unset($streams);
echo stream_get_meta_data($inner)['stream_type'], "\n";
fwrite($temp, 'longer than four');
show('grown into a file');
echo get_resource_type($inner), ' ', (int) fopen('php://memory', 'r') - (int) $temp, "\n";
rewind($temp);
echo fread($temp, 100), "\n";
fclose($temp);
show('closed');
$data = fopen('data:,text', 'r');
show('data:');
$data = null;
$file = new SplTempFileObject;
show('SplTempFileObject');
$file = null;
show('freed');
