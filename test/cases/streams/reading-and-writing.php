<?php
function show(...$values) { echo json_encode($values), "\n"; }
$path = tempnam(sys_get_temp_dir(), 'case');
foreach (['php://memory', 'php://temp', $path] as $url) {
    $f = fopen($url, 'w+');
    var_dump($f);
    show(fwrite($f, "alpha\nbeta;gamma\n"), ftell($f), feof($f), fread($f, 1), feof($f));
    show(rewind($f), fgets($f), fgets($f, 3), stream_get_line($f, 0, ';'), ftell($f), fread($f, 6), feof($f), fgetc($f), feof($f));
    show(fseek($f, -6, SEEK_END), fwrite($f, 'GAMMA!!', 5), fseek($f, -1), fseek($f, 2), fread($f, 100), feof($f));
    show(ftruncate($f, 3), fstat($f)['size'], fseek($f, 5), fwrite($f, 'x'), stream_get_contents($f, null, 0));
    show(array_diff_key(stream_get_meta_data($f), ['uri' => 0]), flock($f, LOCK_EX));
    ftruncate($f, 0);
    rewind($f);
    show(fputcsv($f, ['a b', 'q"r', "two\nlines", 3], escape: ''), fprintf($f, "%d %s\n", 12, 'z'), rewind($f));
    show(fgetcsv($f, escape: ''), fscanf($f, '%d %s'), fgetcsv($f, escape: ''));
    fclose($f);
}
file_put_contents($path, "a\n\nb\r\n");
show(file_put_contents($path, 'c', FILE_APPEND | LOCK_EX), file($path), file($path, FILE_IGNORE_NEW_LINES | FILE_SKIP_EMPTY_LINES));
show(file_get_contents($path, offset: 3, length: 2), readfile($path));
$appender = fopen($path, 'a+');
show(ftell($appender), fwrite($appender, 'd'), ftell($appender), rewind($appender), fread($appender, 99));
show(fwrite(fopen($path, 'r'), 'x'), fread(fopen($path, 'c'), 1), fwrite(fopen('php://memory', 'r'), 'x'));
[$one, $other] = [fopen($path, 'r'), fopen($path, 'r')];
show(flock($one, LOCK_EX), flock($other, LOCK_SH | LOCK_NB, $blocked), $blocked, fclose($one), flock($other, LOCK_SH | LOCK_NB));
unlink($path);
show(file_get_contents('data:text/plain;base64,aGk='), file_get_contents('data://text/plain,a%20b'), fopen('data:x', 'r'));
show(stream_get_meta_data(fopen('data:text/plain;charset=x,a', 'r')), fopen('php://nothing', 'r'));
ob_start();
fwrite(fopen('php://output', 'w'), "buffered\n");
fwrite(STDOUT, "direct\n");
ob_end_flush();
var_dump(STDIN, STDERR, fgets(STDIN), feof(STDIN), tmpfile(), count(get_resources('stream-context')));
foreach ([fn() => fopen('', 'r'), fn() => fopen("a\0b", 'r'), fn() => fread(STDIN, 0), fn() => fclose(stream_context_create())] as $bad) {
    try { $bad(); } catch (Error $e) { echo $e::class, ': ', $e->getMessage(), "\n"; }
}
