<?php
// Changing a tree, and what the DOM refuses.
function attempt(callable $work) {
    try {
        echo json_encode($work(), JSON_UNESCAPED_SLASHES | JSON_UNESCAPED_UNICODE | JSON_PRESERVE_ZERO_FRACTION), "\n";
    } catch (Throwable $error) {
        echo $error::class, " ", $error->getCode(), ": ", $error->getMessage(), "\n";
    }
}
set_error_handler(function ($level, $message) { echo "[$level] ", str_replace([__DIR__, getcwd()], ".", $message), "\n"; });
function doc(string $xml = '<r><a/>t<b x="1"/><c/></r>') { $doc = new DOMDocument; $doc->loadXML($xml); return $doc; }
function edit(callable $change, ...$xml) {
    $doc = doc(...$xml);
    attempt(function () use ($doc, $change) {
        $result = $change($doc->documentElement, $doc);
        return [$result instanceof DOMNode ? $result->nodeName : $result, $doc->saveXML($doc->documentElement)];
    });
}
edit(fn($r) => $r->appendChild($r));
edit(fn($r, $d) => $r->appendChild($d));
edit(fn($r) => $r->appendChild(doc()->documentElement));
edit(fn($r, $d) => $r->appendChild($d->importNode(doc()->documentElement, true)));
edit(fn($r, $d) => $r->appendChild($d->adoptNode(doc()->documentElement->lastChild)));
edit(fn($r) => $r->appendChild(new DOMElement('p:n', 'v &amp; w', 'urn:p')));
edit(fn($r) => $r->appendChild(new DOMAttr('k', 'a&amp;b')));
edit(fn() => (new DOMElement('n'))->appendChild(new DOMText('x')));
edit(fn() => (new DOMElement('n'))->setAttribute('a', 'b'));
edit(fn($r, $d) => $r->appendChild($d->createDocumentFragment()));
edit(function ($r, $d) { $f = $d->createDocumentFragment(); $f->appendXML('<x/>y'); return $r->insertBefore($f, $r->lastChild); });
edit(fn($r, $d) => $r->insertBefore($d->createTextNode('s'), $r->childNodes[1]));
edit(fn($r) => $r->insertBefore($r->lastChild, $r));
edit(fn($r) => $r->replaceChild($r->lastChild, $r->firstChild));
edit(fn($r) => $r->removeChild($r));
edit(fn($r) => $r->childNodes[1]->appendChild($r->firstChild));
edit(fn($r) => $r->firstChild->after($r->lastChild, 'x', $r->firstChild));
edit(fn($r) => $r->lastChild->before('x', $r->firstChild));
edit(fn($r) => $r->firstChild->replaceWith('x', $r->lastChild));
edit(fn($r) => $r->replaceChildren($r->lastChild, 'x'));
edit(fn($r) => $r->prepend(1));
edit(fn($r) => $r->append(new DOMText('x')));
edit(fn($r, $d) => $d->createElement('n')->remove());
edit(fn($r, $d) => $d->createElement('n')->after('x'));
edit(fn($r) => $r->firstChild->insertAdjacentElement('afterEnd', $r->lastChild));
edit(fn($r) => $r->insertAdjacentText('nowhere', 'x'));
edit(fn($r) => [$r->toggleAttribute('t'), $r->toggleAttribute('u', false), $r->id = 'i', $r->getAttributeNames()]);
edit(function ($r) { foreach ($r->childNodes as $child) $r->removeChild($child); });
edit(function ($r) { foreach ($r->getElementsByTagName('*') as $child) $child->remove(); });
edit(function ($r) { $r->append('1', '', '2'); $r->normalize(); return $r->childNodes->length; });
edit(fn($r) => [$r->firstChild->nodeValue = 'a &lt; &#233; &e;', $r->lastChild->textContent = 'a &lt;']);
edit(function ($r) { $r->textContent = ''; $r->nodeValue = ''; return $r->childNodes->length; });
edit(function ($r) { $r->textContent = ''; return $r->childNodes->length; });
edit(fn($r) => [$r->firstChild->splitText(2)->data, $r->firstChild->wholeText, $r->firstChild->substringData(1, 9)], '<r>éàü€</r>');
edit(fn($r) => $r->firstChild->replaceData(5, 1, 'x'), '<r>éàü€</r>');
edit(function ($r, $d) { $d->strictErrorChecking = false; return $d->createElement('a b'); });
edit(fn($r) => array_map(fn($n) => [$n->getNodePath(), $n->getLineNo(), $r->lastChild->compareDocumentPosition($n)],
    [...$r->childNodes, $r]), "<r>\n<a/><a/><x xmlns='u'/><!--c--><![CDATA[d]]>\n<?p?></r>");
edit(fn($r) => [$r->isEqualNode($r->cloneNode(true)), $r->isEqualNode($r->cloneNode()), $r->contains($r->firstChild)]);
edit(function ($r, $d) { $r->childNodes[2]->setIdAttribute('x', true); return $d->getElementById('1'); });
edit(fn($r, $d) => [$r->getAttribute('k'), $r->hasAttribute('k'), $d->getElementById('x')->tagName, $d->validate()],
    '<!DOCTYPE r [<!ELEMENT r EMPTY><!ATTLIST r i ID #IMPLIED k CDATA "v">]><r i="x">t</r>');

echo "-- namespaces\n";
$spaced = '<r xmlns="urn:d" xmlns:p="urn:p"><p:a p:k="1"><b/></p:a></r>';
edit(fn($r, $d) => $r->appendChild($d->createElementNS('urn:p', 'p:n')), $spaced);
edit(fn($r, $d) => $r->appendChild($d->createElementNS('urn:p', 'n')), $spaced);
edit(fn($r, $d) => $r->appendChild($d->createElementNS('urn:p', 'q:n')), $spaced);
edit(fn($r, $d) => $d->createElementNS(null, 'q:n'));
edit(fn($r, $d) => $d->createElementNS('urn:x', 'xml:n'));
edit(fn($r, $d) => $d->createElementNS('urn:x', '1n'));
edit(fn($r, $d) => $r->appendChild($d->importNode(doc($spaced)->documentElement->firstChild, true)));
edit(fn($r, $d) => $d->saveXML($r->firstChild->cloneNode(true)), $spaced);
edit(fn($r, $d) => $d->saveXML($r->removeChild($r->firstChild)), $spaced);
foreach ([['urn:p', 'k'], ['urn:d', 'k'], ['urn:q', 'p:k'], ['urn:q', 'q:k'], ['http://www.w3.org/2000/xmlns/', 'xmlns:p'],
    ['http://www.w3.org/XML/1998/namespace', 'xml:lang'], ['', 'p:k']] as [$uri, $name]) {
    edit(fn($r) => $r->setAttributeNS($uri, $name, 'v'), $spaced);
    edit(fn($r, $d) => $r->setAttributeNodeNS($d->createAttributeNS($uri, $name)), $spaced);
}
edit(fn($r) => [$r->setAttribute('xmlns:q', 'urn:q')->name, $r->setAttribute('xmlns:p', 'x'), $r->getAttribute('xmlns')], $spaced);
edit(fn($r) => $r->removeAttributeNS('urn:p', 'p'), $spaced);
edit(fn($r) => $r->removeAttribute('xmlns:p'), $spaced);
edit(fn($r) => [$r->firstChild->prefix = 'z', $r->lookupPrefix('urn:p'), $r->lookupNamespaceURI(null)], $spaced);
edit(fn($r) => [array_keys(iterator_to_array($r->firstChild->attributes)), $r->firstChild->attributes['k']->nodeName], $spaced);
edit(fn($r) => [$r->firstChild->C14N(), $r->firstChild->C14N(true), $r->C14N(false, false, ['query' => '//*'])], $spaced);
attempt(function () {
    $type = (new DOMImplementation)->createDocumentType('html', '-//W3C//DTD XHTML 1.0 Strict//EN', 's.dtd');
    $doc = (new DOMImplementation)->createDocument(null, 'html', $type);
    foreach (['head', 'p', 'br'] as $name) $doc->documentElement->append($doc->createElement($name));
    return $doc->saveXML();
});
