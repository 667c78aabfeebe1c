<?php
namespace Shop\Billing;

use Example\Pool\Connection;

final class Invoice extends \Legacy_Record
{
    public function __construct(private Connection $connection, public int $cents) {}
    public function __destruct() { echo 'saved ', \Shop\money($this->cents), ' to ', $this->table(), "\n"; }
}
