export const EXAMPLE = String.raw`<?php
class Connection {
  public bool $open = true;

  function __destruct() {
    $this->open = false;
    echo "closed\n";
  }
}

class Log {
  function __construct(public $db) {}

  function __destruct() {
    echo $this->db->open ? "saved\n" : "too late\n";
  }
}

$db = new Connection;
$log = new Log($db);
$copy = $log; // Remove this line, and run again.
`;
