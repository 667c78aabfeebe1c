<?php
// XPath 1.0: axes, predicates, functions, errors and callbacks.
function attempt(callable $work) {
    try {
        echo json_encode($work(), JSON_UNESCAPED_SLASHES | JSON_UNESCAPED_UNICODE | JSON_PRESERVE_ZERO_FRACTION), "\n";
    } catch (Throwable $error) {
        echo $error::class, " ", $error->getCode(), ": ", $error->getMessage(), "\n";
    }
}
set_error_handler(function ($level, $message) { echo "[$level] ", str_replace([__DIR__, getcwd()], ".", $message), "\n"; });
$doc = new DOMDocument;
$doc->loadXML('<r xmlns:p="urn:p" xml:lang="en-GB"><a n="1">x<b>é1</b><b>2</b></a><!--c--><a n="2" xml:id="i"><b> 3 </b><p:b/></a><?t d?><div/></r>');
$xpath = new DOMXPath($doc);
$show = fn($value) => $value instanceof DOMNodeList
    ? implode(' ', array_map(fn($n) => $n instanceof DOMNode ? $n->getNodePath() : $n->nodeName, iterator_to_array($value)))
    : var_export($value, true);
$queries = <<<'Q'
/ ; . ; * ; //b[1] ; (//b)[last()] ; //b/.. ; //@* ; //p:* ; //text() ; node() ; //*/b ; div div div ; a[2]/preceding::node()
a[1]/following::* ; //b/ancestor::*[1] ; div/preceding-sibling::*[1] ; a/@n/following::b ; namespace::* ; //b | a | //@n
a[@n > 1][b = 3] ; a[b != "2"] ; //*[not(*)][position() mod 2 = 1] ; processing-instruction("t") ; comment() ; id("i x")
count(//b) * 2 - -1 ; sum(//@n) ; 1 div 3 ; string(1 div 3) ; string(1e21) ; string(100 div 8) ; 7 mod -2 ; round(-0.2) ; number(" 1 ")
substring("éàü", 2, 1.5) ; string-length(a) ; normalize-space(a[2]) ; translate(a, "xé", "É") ; concat(1, true(), a/@n)
substring-after("a=b", "=") ; name(//p:b) ; namespace-uri(//p:b) ; local-name() ; lang("EN") ; a = true() ; "1" = 1.0 ; 1 < 2 and 0 or ""
//[ ; q:a ; nothing() ; $x ; count() ; count(1) ; "a ; a[1 ; position() ; last()
Q;
foreach (preg_split('/ ; |\n/', $queries) as $query) {
    echo $query, ' => ';
    attempt(fn() => $show($xpath->evaluate($query)));
}
$xpath->registerNamespace('php', 'http://php.net/xpath');
attempt(fn() => $xpath->evaluate('php:function("strrev", "ab")'));
$xpath->registerPhpFunctions(['strrev', 'first' => fn($nodes) => $nodes[0]]);
$xpath->registerPhpFunctionNS('urn:p', 'twice', fn($number) => $number * 2);
attempt(fn() => [$xpath->evaluate('php:functionString("strrev", a/@n)'), $xpath->evaluate('p:twice(2)')]);
attempt(fn() => $show($xpath->query('php:function("first", //b)')));
attempt(fn() => $xpath->evaluate('php:function("strlen", "ab")'));
attempt(fn() => array_map(DOMXPath::quote(...), ['a', "a'", "a'b\"c", "\"a\"'b'"]));
