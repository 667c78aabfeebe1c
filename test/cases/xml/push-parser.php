<?php
// xml_parse() gives the same events wherever its input is cut.
function attempt(callable $work) {
    try {
        echo json_encode($work(), JSON_UNESCAPED_SLASHES | JSON_UNESCAPED_UNICODE | JSON_PRESERVE_ZERO_FRACTION), "\n";
    } catch (Throwable $error) {
        echo $error::class, " ", $error->getCode(), ": ", $error->getMessage(), "\n";
    }
}
set_error_handler(function ($level, $message) { echo "[$level] ", str_replace([__DIR__, getcwd()], ".", $message), "\n"; });
$xml = "<?xml version='1.0'?>\n<!DOCTYPE r [<!ENTITY e 'ent'>]><r xmlns:p='urn:p' k='a>b'>\n<p:a>x &amp; &e;</p:a><!--c--><?t d?><b/><![CDATA[<]]></r>";
foreach ([1000, 7, 1] as $size) {
    $parser = $size === 7 ? xml_parser_create_ns() : xml_parser_create();
    xml_set_element_handler($parser,
        fn($p, $name, $attributes) => print "<$name " . json_encode($attributes) . xml_get_current_line_number($p) . '>',
        fn($p, $name) => print "</$name>");
    xml_set_character_data_handler($parser, fn($p, $text) => print $text);
    xml_set_processing_instruction_handler($parser, fn($p, $target, $data) => print "($target $data)");
    foreach (str_split($xml, $size) as $piece) xml_parse($parser, $piece);
    var_dump(xml_parse($parser, '', true));
}
attempt(function () {
    $parser = xml_parser_create();
    xml_parser_set_option($parser, XML_OPTION_CASE_FOLDING, false);
    return [xml_parse_into_struct($parser, '<r k="v">a<b>c &lt; é</b> <d/></r>', $values, $index), $values, $index];
});
foreach (["<a>\n<b></a>", '<a>&nothing;</a>', '<a/><b/>', '<a>', ''] as $broken) {
    $parser = xml_parser_create();
    attempt(fn() => [xml_parse($parser, $broken, true), $code = xml_get_error_code($parser), xml_error_string($code),
        xml_get_current_line_number($parser)]);
}
