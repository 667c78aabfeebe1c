<?php
class Wire { public $open = true; function __destruct() { $this->open = false; } }
class Client {
    private $wire;
    function onError() {}
    function __construct(Wire $wire) { $this->wire = $wire; }
    function __destruct() { echo $this->wire->open ? "wire open\n" : "wire already closed\n"; }
}
$wire = new Wire;
$client = new Client($wire);
set_error_handler(array($client, 'onError'));
