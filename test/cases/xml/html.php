<?php
// loadHTML() and saveHTML(), by libxml2's rules.
function attempt(callable $work) {
    try {
        echo json_encode($work(), JSON_UNESCAPED_SLASHES | JSON_UNESCAPED_UNICODE | JSON_PRESERVE_ZERO_FRACTION), "\n";
    } catch (Throwable $error) {
        echo $error::class, " ", $error->getCode(), ": ", $error->getMessage(), "\n";
    }
}
set_error_handler(function ($level, $message) { echo "[$level] ", str_replace([__DIR__, getcwd()], ".", $message), "\n"; });
$pages = [
    'text',
    "<p>a<p>b<br>c &eacute; &foo; &amp <x-y z>1</x-y></i>\n</p></p>",
    " <!-- c --> <title>a&amp;<b></title> <meta charset=utf-8> <b>é</b> <script>a<b&&c</script></body> x </html> y",
    '<!DOCTYPE html><a href="a b?x=1&y=2" title=\'"<>\'>x</a><input checked value="" foo><ul><li>1<li>2</ul><div/>x<![CDATA[a]]>',
    '<?xml encoding="UTF-8"><p id=a>é</p><p id=a k=1 k=2><body c=1><table><tr><td>1<td><div>2</tr><tr></table>',
    '<div><span></div></span><b><p>x</b>y</p><textarea><a></textarea><div><em>z</div><span><div></span>',
    '<p>é</p>',
];
foreach ($pages as $page) {
    $doc = new DOMDocument;
    $doc->loadHTML($page);
    attempt(fn() => [$doc->encoding, $doc->doctype->name, $doc->saveHTML($doc->documentElement), md5($doc->saveHTML())]);
}
$doc->loadHTML('<div><p>a</p><p id="x">b<b>c</b></p><ul><li>x</li><li>y</li></ul></div>', LIBXML_HTML_NOIMPLIED | LIBXML_HTML_NODEFDTD);
$doc->getElementById('x')->append('é☃');
$doc->formatOutput = true;
echo $doc->saveHTML(), $doc->saveXML();
