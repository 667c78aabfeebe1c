<?php
namespace Example\Pool;

final class Connection
{
    public function __destruct() { echo "connection closed\n"; }
}
