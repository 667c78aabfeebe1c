<?php
function show(string $label, callable $action): void
{
    try {
        $result = json_encode($action(), JSON_PRESERVE_ZERO_FRACTION);
    } catch (Throwable $error) {
        $result = get_class($error) . ': ' . $error->getMessage();
        if ($error instanceof PDOException) $result .= ' ' . json_encode([$error->getCode(), $error->errorInfo]);
    }
    echo "$label: $result\n";
}

function shop(array $options = []): Pdo\Sqlite
{
    $db = new Pdo\Sqlite('sqlite::memory:', options: $options);
    $db->exec("create table item (id integer primary key, name varchar(9) unique, kind text, price real);
        insert into item values (1, 'pen', 'Tool', 2), (2, 'ink', 'Supply', 0.5), (3, '', 'Tool', null)");
    return $db;
}

class Noisy
{
    public $other;
    function __construct(public $name) {}
    function __toString() { return $this->name; }
    function __destruct() { echo "gone: $this->name\n"; }
}
