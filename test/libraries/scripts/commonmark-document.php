<?php
require 'League/CommonMark/autoload.php';

use League\CommonMark\Environment\Environment;
use League\CommonMark\Extension;
use League\CommonMark\MarkdownConverter;

$environment = new Environment(['html_input' => 'escape', 'allow_unsafe_links' => false]);
$environment->addExtension(new Extension\CommonMark\CommonMarkCoreExtension());
$environment->addExtension(new Extension\GithubFlavoredMarkdownExtension());
$environment->addExtension(new Extension\Footnote\FootnoteExtension());
$environment->addExtension(new Extension\SmartPunct\SmartPunctExtension());
$environment->addExtension(new Extension\HeadingPermalink\HeadingPermalinkExtension());

echo (new MarkdownConverter($environment))->convert(<<<'MARKDOWN'
    # Über *lifetimes*

    An object dies when its **last** holder lets go[^1] -- "usually" ~~never~~ &copy; `unset($a)`.
    See [the manual][gc], www.example.com, <b>this</b> and ![a graph](graph.svg "Heap").

    > 1. Shutdown functions
    > 2. Globals
    >    - backwards

    - [x] counted
    - [ ] collected

    | Ending | Status |
    |:-------|-------:|
    | `exit` | 3      |

    ```php
    $a = new A; // <kept>
    ```

    [gc]: https://example.com/gc?é=1 'Collector'
    [^1]: Unless it is in a cycle.
    MARKDOWN);

try {
    (new League\CommonMark\CommonMarkConverter(['max_nesting_level' => 'deep']))->convert('x');
} catch (Exception $e) {
    echo $e::class, ': ', $e->getMessage(), "\n";
}
