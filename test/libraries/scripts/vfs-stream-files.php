<?php
// A file system in memory, behind a stream wrapper.
error_reporting(E_ALL & ~E_DEPRECATED);
require 'org/bovigo/vfs/autoload.php';

use org\bovigo\vfs\{vfsStream, visitor\vfsStreamStructureVisitor};

vfsStream::setup('root', null, ['logs' => ['old.log' => 'x']]);
mkdir('vfs://root/cache');
file_put_contents('vfs://root/cache/page', base64_encode(gzencode('hello')), FILE_APPEND);
rename('vfs://root/cache/page', 'vfs://root/page');
chown('vfs://root/logs/old.log', 4711);
echo json_encode([scandir('vfs://root'), fileowner('vfs://root/logs/old.log')]), "\n";
echo json_encode(vfsStream::inspect(new vfsStreamStructureVisitor)->getStructure()), "\n";
