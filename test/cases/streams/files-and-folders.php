<?php
function show(...$values) { echo json_encode($values, JSON_UNESCAPED_SLASHES), "\n"; }
$root = tempnam(sys_get_temp_dir(), 'case');
unlink($root);
mkdir($root);
chdir($root);
show(mkdir('a/b'), mkdir('a/b', recursive: true), mkdir('a'), touch('a/one.txt', 1000), touch('a/.hidden'), copy('a/one.txt', 'a/two.log'));
show(scandir('a'), scandir('a', SCANDIR_SORT_DESCENDING), scandir('none'), filemtime('a/one.txt'), filesize('none'), filetype('a'));
show(glob('a/*'), glob('*/*.{txt,log}', GLOB_BRACE), glob('a/*', GLOB_ONLYDIR | GLOB_MARK), glob('a/[!o]*'), glob('x*'), glob('x*', GLOB_NOCHECK));
show(fnmatch('*.t?t', 'a/b.txt'), fnmatch('*.txt', 'a/b.txt', FNM_PATHNAME), fnmatch('[[:upper:]]*', 'Ab'), fnmatch('\*', '*'), fnmatch('*', '.a', FNM_PERIOD));
show(symlink('one.txt', 'a/link'), is_link('a/link'), is_file('a/link'), readlink('a/link'), basename(realpath('a/b/../link')), realpath('none'));
show(chmod('a/one.txt', 0600), decoct(fileperms('a/one.txt')), is_readable('a/one.txt'), is_executable('a/one.txt'), is_dir('a'));
umask(0);
show(mkdir('open'), decoct(fileperms('open')), umask(), rmdir('open'));
show(rename('none', 'x'), unlink('none'), unlink('a'), rmdir('a'), fopen('a/one.txt', 'x'), fopen('a/one.txt', 'z'), file_get_contents('none'), chdir('none'));
file_put_contents('a/b/lib.php', '<?php return basename(__DIR__);');
set_include_path('a/b');
show(include 'lib.php', basename(stream_resolve_include_path('lib.php')), @include 'a', unlink('a/b/lib.php'));
$folder = dir('a/b');
$names = [$folder->read(), $folder->read()];
sort($names);
show($names, $folder->read(), $folder->path);
$folder->close();
try { $folder->read(); } catch (TypeError $e) { echo $e->getMessage(), "\n"; }
$handle = opendir('a');
closedir($handle);
try { readdir($handle); } catch (TypeError $e) { echo $e->getMessage(), "\n"; }
array_map('unlink', ['a/link', 'a/one.txt', 'a/two.log', 'a/.hidden']);
show(rmdir('a/b'), rmdir('a'), chdir('..'), rmdir($root));
