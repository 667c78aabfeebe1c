<?php
// Reading, writing and converting a SimpleXMLElement.
function attempt(callable $work) {
    try {
        echo json_encode($work(), JSON_UNESCAPED_SLASHES | JSON_UNESCAPED_UNICODE | JSON_PRESERVE_ZERO_FRACTION), "\n";
    } catch (Throwable $error) {
        echo $error::class, " ", $error->getCode(), ": ", $error->getMessage(), "\n";
    }
}
set_error_handler(function ($level, $message) { echo "[$level] ", str_replace([__DIR__, getcwd()], ".", $message), "\n"; });
function xml() { return simplexml_load_string('<r k="1" xmlns:p="urn:p" p:k="2"><n>4</n><n>2.5</n><e/><z a="">0</z><g><h>x</h> <!--c--></g><p:q>y</p:q></r>'); }
$r = xml();
attempt(fn() => [$r, $r->n, $r->n[1], $r->g, $r->none, $r['k'], $r->children(), $r->attributes(), $r->children('p', true)]);
attempt(fn() => array_map(fn($x) => [(bool) $x, !$x, $x == true, $x ? 1 : 0], [$r, $r->e, $r->e[0], $r->none, $r->z, $r->z['a'], $r->e->children()]));
attempt(fn() => [(int) $r->n, (float) $r->n[1], $r->n + $r->n[1], $r->n % 3, $r->n == 4, $r->n[1] > 2.1, $r->n == '4', intval($r['k']), -$r->g]);
attempt(fn() => [array_sum([$r->n, $r->n[1]]), sprintf('%d %.1f', $r->n, $r->n[1]), max($r->n, 3)->getName(), $r->n & 6]);
attempt(fn() => [isset($r->e), empty($r->e), empty($r->z), empty($r->g), isset($r->n[2]), isset($r->none->deeper), $r->none ?? 'default']);
attempt(fn() => [count($r), count($r->n), count($r->attributes()), $r->getNamespaces(true), $r->g->getDocNamespaces(), (array) $r->g]);
attempt(fn() => [$r->xpath('//@k | //h/text() | p:q'), $r->xpath('count(*)'), $r->none->xpath('*')]);
attempt(fn() => serialize($r));
$edits = [
    function ($r) { $r->e = 'a<&'; $r->new->deep = 1.5; $r['k'] = true; $r->blank = ''; $r->none['a'] = 'v'; },
    function ($r) { $r->n[] = 'third'; $r->n[5] = 'far'; $r->list[] = 1; $r->list[] = 2; },
    function ($r) { $r->n = 'which?'; },
    function ($r) { $r->e = []; },
    function ($r) { $r[] = 'x'; },
    function ($r) { $r[''] = 'x'; },
    function ($r) { $r->e[0][0] = 'self'; $r->z .= '1'; $r->n[0] += 1; $r->attributes()->k = 'K'; $r->attributes()->j = 'J'; },
    function ($r) { unset($r->n, $r['k'], $r->g->h[0], $r->children('urn:p')->q, $r->none->x); },
    function ($r) { $r->addChild('p:c', 'a &amp; b', 'urn:p')->addChild('d')->addChild('e', null, ''); $r->addAttribute('k', '2'); },
    function ($r) { $r->addAttribute('q:a', '&', 'urn:q'); $r->none->addChild('x'); $r->attributes()->addChild('x'); },
    function ($r) { $copy = clone $r; $copy->e = 'only in the copy'; $r->z = $copy->e; },
    function ($r) { foreach ($r->n as $key => $n) $n['key'] = $key; $r->e[0]->addAttribute('a', 'é'); },
];
foreach ($edits as $edit) attempt(function () use ($edit) { $edit($r = xml()); return substr($r->asXML(), 22); });
$iterator = new RecursiveIteratorIterator(new SimpleXMLIterator(xml()->asXML()), RecursiveIteratorIterator::SELF_FIRST);
foreach ($iterator as $name => $element) echo $iterator->getDepth(), $name, ' ';
print_r(xml()->g);
