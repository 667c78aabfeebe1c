<?php
#[AllowDynamicProperties]
class Doll {
    function __construct($size, $inside = null) { $this->size = $size; $this->inside = $inside; $this->toys = array(); }
    function __destruct() {
        echo "open $this->size\n";
        foreach ($this->toys as $toy) { $toy = null; }
        $this->inside = null;
        echo "shut $this->size\n";
    }
}
$doll = new Doll('large', new Doll('medium', new Doll('small')));
$doll->toys[] = new Doll('toy');
exit;
