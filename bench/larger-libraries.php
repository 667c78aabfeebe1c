<?php
// CommonMark and Symfony's YAML, which spread their work over hundreds of functions.
error_reporting(E_ALL & ~E_DEPRECATED);
require 'League/CommonMark/autoload.php';
require 'Symfony/Component/Yaml/autoload.php';

use Symfony\Component\Yaml\Yaml;

$markdown = "# Title\n\nSome *emphasis* and **strong** with `code` and a [link](http://example.com \"t\").\n\n"
    . "- one\n- two\n  - nested\n\n> quote here\n\n```php\necho 1;\n```\n\n1. a\n2. b\n";
$converter = new League\CommonMark\CommonMarkConverter();
$size = 0;
for ($page = 0; $page < 600; $page++) {
    $size += strlen((string) $converter->convert("$markdown\nPara $page\n"));
    $yaml = Yaml::dump(['a' => $page, 'b' => ['x' => "text $page", 'y' => [1, 2.5, true, null]], 'c' => 'a: b'], 3);
    $size += count(Yaml::parse($yaml));
}
echo $size, "\n";
