<?php
class Shout extends php_user_filter {
    function onCreate(): bool { echo "create $this->filtername\n"; return $this->params !== 'refuse'; }
    function filter($in, $out, &$consumed, $closing): int {
        echo "filter $in ", json_encode([$consumed, $closing, get_resource_type($this->stream)]), "\n";
        while ($bucket = stream_bucket_make_writeable($in)) {
            $consumed += $bucket->datalen;
            $bucket->data = strtoupper($bucket->data);
            stream_bucket_append($out, $bucket);
        }
        if ($closing && is_resource($this->stream)) stream_bucket_prepend($out, stream_bucket_new($this->stream, "!\n"));
        return PSFS_PASS_ON;
    }
    function onClose(): void { echo "close\n"; }
    function __destruct() { echo "destruct $this->filtername\n"; }
}
var_dump(stream_filter_register('shout.*', 'Shout'), stream_filter_register('shout.*', 'Shout'));

$output = fopen('php://output', 'w');
$filter = stream_filter_append($output, 'shout.removed');
var_dump(fwrite($output, "abc\n"), fflush($output), stream_filter_remove($filter), $filter);
var_dump(stream_filter_append($output, 'shout.refused', 0, 'refuse'), stream_filter_append($output, 'unknown'));
stream_filter_append($output, 'shout.released');
unset($output);

$memory = fopen('php://memory', 'w+');
stream_filter_append($memory, 'string.rot13', STREAM_FILTER_WRITE);
fwrite($memory, "one\ntwo\n");
rewind($memory);
stream_filter_append($memory, 'shout.reading', STREAM_FILTER_READ);
var_dump(fgets($memory), fread($memory, 100), feof($memory), fclose($memory));

var_dump(file_get_contents('php://filter/read=string.toupper|unknown|convert.base64-encode/resource=data:,abcd'));
var_dump(file_get_contents('php://filter/convert.base64-decode/resource=data:,YWJj ZA=='));

$last = fopen('php://output', 'w');
stream_filter_append($last, 'shout.at-shutdown');
echo "end\n";
