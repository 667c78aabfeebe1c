<?php
// A node's object is made on demand. It keeps the document's data, but not the DOMDocument object.
class Doc extends DOMDocument { function __destruct() { echo "document object freed\n"; } }
class Node extends DOMElement { function __destruct() { echo "<$this->tagName> object freed\n"; } }
$doc = new Doc;
$doc->registerNodeClass(DOMElement::class, Node::class);
$doc->loadXML('<a><b><c/></b><d/><e/></a>');
$doc->formatOutput = true;
$b = $doc->documentElement->firstChild;
var_dump($b === $doc->documentElement->firstChild);
$xpath = new DOMXPath($doc);
unset($doc);
var_dump($b->ownerDocument::class, $b->ownerDocument->formatOutput, $xpath->document === $b->ownerDocument);

echo "-- a removed subtree falls apart with its top\n";
$c = $b->firstChild;
$b->remove();
var_dump($c->parentNode === $b);
unset($b);
var_dump($c->parentNode);

echo "-- a live list holds its node, and the last item\n";
$list = $xpath->document->documentElement->childNodes;
$list->item(0);
echo "read one\n";
$list->item(1);
echo "read two\n";
unset($list);

echo "-- a query holds all that it found\n";
$found = $xpath->query('/a/*');
foreach ($found as $node) echo spl_object_id($node), "\n";
unset($found, $node);

echo "-- a loop holds one at a time\n";
foreach ($xpath->document->getElementsByTagName('*') as $node) echo $node->tagName, spl_object_id($node), "\n";
unset($node);

echo "-- SimpleXML shares the data\n";
$simple = simplexml_import_dom($xpath->document);
unset($xpath);
var_dump($simple->d === $simple->d, $simple->d[0] == $simple->d[0]);
dom_import_simplexml($simple->d)->setAttribute('k', 'v');
$d = $simple->d[0];
unset($simple->d, $simple);
echo $d->asXML(), "\n";
foreach (simplexml_load_string('<a><b/><b/></a>') as $b) echo spl_object_id($b), "\n";

echo "-- loading again leaves the old nodes whole\n";
$doc = new DOMDocument;
$doc->loadXML('<old><child/></old>');
$old = $doc->documentElement;
$doc->loadXML('<new/>');
var_dump($old->ownerDocument === $doc, $old->ownerDocument->saveXML());
echo "end\n";
