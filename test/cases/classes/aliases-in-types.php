<?php
class Original {}
class Child extends Original {}
class_alias(Original::class, 'Alias');
class Holder { public Alias $held; }

function pass(Alias $value): Alias { return $value; }
$holder = new Holder;
$holder->held = pass(new Child);
var_dump($holder);
try { pass($holder); } catch (TypeError $e) { echo strstr($e->getMessage(), ', called', true), "\n"; }
