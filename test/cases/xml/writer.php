<?php
// XMLWriter, in memory and to a stream, which it flushes when it is freed.
function attempt(callable $work) {
    try {
        echo json_encode($work(), JSON_UNESCAPED_SLASHES | JSON_UNESCAPED_UNICODE | JSON_PRESERVE_ZERO_FRACTION), "\n";
    } catch (Throwable $error) {
        echo $error::class, " ", $error->getCode(), ": ", $error->getMessage(), "\n";
    }
}
set_error_handler(function ($level, $message) { echo "[$level] ", str_replace([__DIR__, getcwd()], ".", $message), "\n"; });
foreach ([false, true] as $isIndented) {
    $w = XMLWriter::toMemory();
    $w->setIndent($isIndented);
    $w->startDocument('1.0', 'utf-8', 'yes');
    $w->startDtd('r', 'public', 'system');
    $w->writeDtdElement('r', 'ANY');
    $w->writeDtdAttlist('r', 'k CDATA #IMPLIED');
    $w->writeDtdEntity('e', 'text');
    $w->writeDtdEntity('f', '', true, null, 'f.ent');
    $w->endDtd();
    $w->startElementNs('p', 'r', 'urn:p');
    $w->writeAttributeNs('q', 'k', 'urn:q', "é\"<\n");
    $w->writeComment('c');
    $w->writeElement('empty');
    $w->writeElement('blank', '');
    $w->startElement('mixed');
    $w->text('é"<&');
    $w->writeCdata('<');
    $w->writePi('t', 'd');
    $w->startElement('full');
    $w->fullEndElement();
    attempt(fn() => [$w->writeAttribute('late', ''), $w->endAttribute(), $w->endCdata(), $w->startPi('xml'), $w->startDtd('x')]);
    $w->endDocument();
    echo $w->outputMemory(), $w->flush();
}
attempt(fn() => $w->startElement('a b'));
attempt(fn() => xmlwriter_write_attribute_ns($w, 'p', '1', null, ''));
attempt(fn() => (new XMLWriter)->text(''));
attempt(fn() => xmlwriter_open_uri('/no/such/folder/x.xml'));
$w = xmlwriter_open_uri('php://output');
xmlwriter_write_element($w, 'first', 'buffered');
echo "before\n";
unset($w);
echo "\nafter\n";
$last = XMLWriter::toStream(fopen('php://output', 'w'));
$alias = $last;
$last->writeElement('last');
