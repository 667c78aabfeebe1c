<?php
// Cycles that PHP's collector cannot see, and other corners of what holds what.
class N { public $o; function __construct(public $n = '') {} function __destruct() { echo "-$this->n "; } }
class T { public ?int $b = null; public string $s = ''; function __destruct() { echo "-T "; } }
function cyc($make) { $n = new N('cycle'); $n->o = $make($n); unset($n); echo gc_collect_cycles(), "\n"; }
cyc(fn($n) => SplFixedArray::fromArray([$n])->getIterator());
cyc(function ($n) { $m = new WeakMap; $m[$m] = $n; return $m->getIterator(); });
cyc(function ($n) { $g = (function ($a) { foreach ($a as $v) { unset($v, $a); yield; } })(SplFixedArray::fromArray([$n])); $g->current(); return $g; });
cyc(function ($n) { return new IteratorIterator(SplFixedArray::fromArray([$n])); });
cyc(function ($n) { $g = (function ($a) { foreach ($a as $v) { unset($v, $a); yield; } })(new ArrayIterator([$n])); $g->current(); return $g; });
$s = new SplObjectStorage; $k1 = new N('k1'); $k2 = new N('k2'); $k3 = new N('k3'); $ref = &$k3; gc_collect_cycles();
$s[$k1] = 1; $s[$k2] = 1; echo gc_status()['roots']; $s[$k3] = 1; echo gc_status()['roots']; $s->rewind(); $s->next(); unset($s[$k3]); echo $s->key(), "\n";
gc_collect_cycles(); isset($s[$k3]); echo gc_status()['roots']; $s[$ref] = 2; gc_collect_cycles(); $s[$ref]; echo gc_status()['roots'], "\n";
$first = new N('first'); $t = new T; try { $t->b = &$t; } catch (TypeError) { echo "refused\n"; } $v = 5; $t->s = &$v; var_dump($v);
class M extends N { function __get($k) { return new M($k); } function __set($k, $v) { echo "set "; } } $m = new M('m'); $m->a->b->c->d = 1; echo "\n";
