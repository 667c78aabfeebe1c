<?php
// The order in which a write frees the elements on its way decides which handles come next.
foreach (['$r->e .= "x";', '$r->g->e .= "x";', '$r->n[1]->e .= "x";', '$r->e->n[0] += 1;', '$r->g->h->q["k"] = 1;'] as $write) {
    $r = simplexml_load_string('<r><n>4</n><n>2</n><e/><g><h>x</h></g></r>');
    eval($write);
    echo substr($r->asXML(), 22), implode(' ', array_map(spl_object_id(...), [new stdClass, new stdClass, new stdClass])), "\n";
}
