<?php
class Loop {
    static $gone = 0;
    public $self;
    function __destruct() { self::$gone++; }
}
for ($i = 0; $i < 30000; $i++) { $loop = new Loop; $loop->self = $loop; }
echo Loop::$gone > 0 ? "some are gone\n" : "all are alive\n";
