<?php
// XML Schema and RELAX NG, with the lines of the document as it was loaded.
function attempt(callable $work) {
    try {
        echo json_encode($work(), JSON_UNESCAPED_SLASHES | JSON_UNESCAPED_UNICODE | JSON_PRESERVE_ZERO_FRACTION), "\n";
    } catch (Throwable $error) {
        echo $error::class, " ", $error->getCode(), ": ", $error->getMessage(), "\n";
    }
}
set_error_handler(function ($level, $message) { echo "[$level] ", str_replace([__DIR__, getcwd()], ".", $message), "\n"; });
$schema = '<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns="urn:s" targetNamespace="urn:s" elementFormDefault="qualified">
  <xs:element name="list"><xs:complexType>
    <xs:sequence><xs:element name="n" type="xs:int" maxOccurs="9" default="7"/></xs:sequence>
    <xs:attribute name="mode" default="quick"/>
  </xs:complexType></xs:element></xs:schema>';
$doc = new DOMDocument;
$doc->loadXML("<list xmlns='urn:s'>\n<n>1</n>\n<n/></list>");
attempt(fn() => [$doc->schemaValidateSource($schema), $doc->saveXML()]);
attempt(fn() => [$doc->schemaValidateSource($schema, LIBXML_SCHEMA_CREATE), $doc->saveXML()]);
$doc->getElementsByTagName('n')[0]->textContent = 'one';
$doc->documentElement->setAttribute('xml:lang', 'en');
attempt(fn() => $doc->schemaValidateSource($schema));
attempt(fn() => $doc->schemaValidateSource(str_replace('xs:int', 'xs:nothing', $schema)));
attempt(fn() => $doc->schemaValidateSource('<a'));
attempt(fn() => $doc->schemaValidate('missing.xsd'));
$grammar = '<element name="list" ns="urn:s" xmlns="http://relaxng.org/ns/structure/1.0"><empty/></element>';
attempt(fn() => $doc->relaxNGValidateSource($grammar));
libxml_use_internal_errors(true);
attempt(fn() => [$doc->schemaValidateSource($schema), array_map(fn($e) => [$e->code, $e->line], libxml_get_errors())]);
