<?php
// Errors in their three wordings, options, encodings, and what is never loaded or expanded.
function attempt(callable $work) {
    try {
        echo json_encode($work(), JSON_UNESCAPED_SLASHES | JSON_UNESCAPED_UNICODE | JSON_PRESERVE_ZERO_FRACTION), "\n";
    } catch (Throwable $error) {
        echo $error::class, " ", $error->getCode(), ": ", $error->getMessage(), "\n";
    }
}
set_error_handler(function ($level, $message) { echo "[$level] ", str_replace([__DIR__, getcwd()], ".", $message), "\n"; });
$broken = "<a>\n\t<b x='1' x='2'><p:c/></a>";
attempt(fn() => (new DOMDocument)->loadXML($broken));
attempt(fn() => simplexml_load_string($broken));
attempt(fn() => new SimpleXMLElement("<a>\xe9</a>"));
attempt(fn() => (new DOMDocument)->loadXML($broken, LIBXML_NOERROR));
attempt(fn() => (new DOMDocument)->loadXML('<?xml version="1.5"?><a xmlns="relative"/>'));
attempt(fn() => (new DOMDocument)->loadXML('<!DOCTYPE a SYSTEM "/no/such/file.dtd"><a/>', LIBXML_DTDLOAD));
attempt(fn() => simplexml_load_file('missing.xml'));
attempt(function () use ($broken) { $doc = new DOMDocument; $doc->recover = true; $doc->loadXML($broken); return $doc->saveXML(); });
libxml_use_internal_errors(true);
attempt(fn() => [simplexml_load_string($broken), libxml_get_errors(), libxml_get_last_error()->code]);
libxml_use_internal_errors(false);

echo "-- saving\n";
$doc = new DOMDocument;
$doc->preserveWhiteSpace = false;
$doc->loadXML("<?p d?><a k='é\"&#9;'> <b>é€<i><u/></i></b> <c><!--x--><d/></c> <![CDATA[<]]></a>", LIBXML_NOCDATA);
$doc->documentElement->lastChild->remove();
$doc->formatOutput = true;
echo $doc->saveXML(), $doc->saveXML($doc->documentElement, LIBXML_NOEMPTYTAG), $doc->saveXML(null, LIBXML_NOXMLDECL);
foreach (['ISO-8859-1', 'UTF-16', 'UTF-16BE', 'Shift_JIS'] as $encoding) {
    $doc->encoding = $encoding;
    echo md5($doc->saveXML()), ' ', simplexml_load_string($doc->saveXML())->b, "\n";
}

echo "-- outside entities\n";
$file = tempnam(sys_get_temp_dir(), 'xml');
file_put_contents($file, 'from the file');
$xml = "<!DOCTYPE a [<!ENTITY e PUBLIC 'id' '$file'>]><a>&e;</a>";
attempt(fn() => (string) simplexml_load_string($xml));
attempt(fn() => (string) simplexml_load_string($xml, options: LIBXML_NOENT));
attempt(fn() => (string) simplexml_load_string($xml, options: LIBXML_NOENT | LIBXML_NO_XXE));
libxml_set_external_entity_loader(function ($public, $system, $context) use ($file) {
    echo json_encode([$public, $system === $file, $context['intSubName']]), "\n";
    return fopen('data:,from the loader', 'r');
});
attempt(fn() => (string) simplexml_load_string($xml));
attempt(fn() => (string) simplexml_load_string($xml, options: LIBXML_NOENT));
libxml_set_external_entity_loader(null);
$doc->loadXML("<a xmlns:xi='http://www.w3.org/2001/XInclude'><b/><xi:include href='$file' parse='text'/></a>");
$b = $doc->documentElement->firstChild;
attempt(fn() => [$doc->textContent, $doc->xinclude(), $doc->textContent, $b === $doc->documentElement->firstChild]);
unlink($file);

echo "-- runaway expansion\n";
libxml_use_internal_errors(true);
$entities = '<!ENTITY e0 "text">';
for ($level = 1; $level < 12; $level++) $entities .= "<!ENTITY e$level '" . str_repeat('&e' . ($level - 1) . ';', 10) . "'>";
foreach ([0, LIBXML_NOENT, LIBXML_PARSEHUGE] as $options) {
    attempt(fn() => [$doc->loadXML("<!DOCTYPE a [$entities]><a>&e11;</a>", $options), libxml_get_last_error()->code]);
}
attempt(fn() => [$doc->loadXML(str_repeat('<a>', 300)), libxml_get_last_error()->message]);
