<?php
class Text {
    public $context;
    static $files = ['text://a' => "one\ntwo\nthree", 'text://code' => '<?php echo __FILE__, "\n"; return 7;'];
    private $text, $at = 0;
    function stream_open($path, $mode, $options, &$opened) {
        echo "options $options ", json_encode($this->context ? stream_context_get_options($this->context) : null), "\n";
        return ($this->text = self::$files[$path] ?? null) !== null;
    }
    function stream_read($count) { echo "read $count\n"; $part = substr($this->text, $this->at, $count); $this->at += strlen($part); return $part; }
    function stream_eof() { return $this->at >= strlen($this->text); }
    function stream_seek($offset, $whence) { echo "seek $offset $whence\n"; $this->at = $offset; return true; }
    function stream_tell() { return $this->at; }
    function stream_stat() { echo "stat\n"; return ['size' => strlen($this->text)]; }
    function stream_set_option($option, $a, $b) { echo "option $option $a $b\n"; return false; }
    function url_stat($path, $flags) { return isset(self::$files[$path]) ? ['mode' => 0100644, 'size' => 13] : false; }
    function unlink($path) { unset(self::$files[$path]); return true; }
    function dir_opendir($path, $options) { return true; }
    function dir_readdir() { return array_keys(self::$files)[$this->at++] ?? false; }
}
var_dump(stream_wrapper_register('text', 'Text'), stream_wrapper_register('text', 'Text'));
$f = fopen('text://a', 'r', false, stream_context_create(['text' => ['k' => 1]]));
var_dump($f, fgets($f), ftell($f), fread($f, 2), feof($f), rewind($f), fgetc($f), fwrite($f, 'x'));
var_dump(file_get_contents('text://a'), file('text://a'), fopen('text://missing', 'r'));
var_dump(include 'text://code', include_once 'text://code');
var_dump(scandir('text://'), is_file('text://a'), filesize('text://a'), unlink('text://a'), file_exists('text://b'), rename('text://a', 'text://b'));
var_dump(stream_wrapper_unregister('text'), stream_wrapper_unregister('text'), stream_wrapper_restore('php'), fopen('text://a', 'r'));
