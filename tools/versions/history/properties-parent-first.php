<?php
class Base { public $inherited = 1; }
class Derived extends Base { public $own = 2; }
foreach (new Derived as $name => $value) echo "$name\n";
