<?php
function attempt(Closure $body) { try { echo json_encode($body(), JSON_UNESCAPED_SLASHES), "\n"; } catch (Throwable $e) { echo $e::class, ': ', $e->getMessage(), "\n"; } }
$root = tempnam(sys_get_temp_dir(), 'spl');
unlink($root);
mkdir("$root/top/inner", recursive: true);
chdir($root);
file_put_contents('top/table.v1.csv', "a,b\n\n\"c\nd\",e\n");
touch('top/inner/empty');

$info = new SplFileInfo('top/table.v1.csv');
attempt(fn() => [$info->getPath(), $info->getExtension(), $info->getBasename('.csv'), $info->getSize(), $info->getType(), "{$info->getPathInfo()}"]);
attempt(fn() => (new SplFileInfo('missing'))->getSize());
attempt(fn() => new SplFileObject('missing'));
attempt(fn() => new SplFileObject('top'));
attempt(fn() => new DirectoryIterator('missing'));
attempt(fn() => serialize($info));

$file = $info->openFile();
$file->setCsvControl(escape: '');
foreach ([0, 1, 7, 8, 15] as $flags) attempt(function () use ($file, $flags) { $file->setFlags($flags); return iterator_to_array($file); });
$file->setFlags(0);
attempt(fn() => [$file->seek(2), $file->key(), $file->current(), $file->fgets(), $file->key(), $file->ftell()]);

$temporary = new SplTempFileObject;
attempt(fn() => [$temporary->fputcsv(['x y', 1], escape: ''), $temporary->fwrite('tail', 2), $temporary->rewind(), $temporary->fread(99), $temporary->getFilename()]);

function sorted(iterable $items) { $names = []; foreach ($items as $item) $names[] = "$item"; sort($names); return $names; }
attempt(fn() => [sorted(new DirectoryIterator('top/')), sorted(new FilesystemIterator('top')), sorted(new GlobIterator('top/*.csv'))]);
$all = new RecursiveIteratorIterator(new RecursiveDirectoryIterator('top', FilesystemIterator::SKIP_DOTS), RecursiveIteratorIterator::CHILD_FIRST);
attempt(fn() => sorted($all));
foreach ($all as $path => $entry) $entry->isDir() ? rmdir($path) : unlink($path);
rmdir('top');
var_dump(rmdir($root));
