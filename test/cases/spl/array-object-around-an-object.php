<?php
error_reporting(E_ALL & ~E_DEPRECATED);

#[AllowDynamicProperties]
class Scores {
    public $c = 3;
    public $b = 2;
    public $a = 1;
    function inside() {
        foreach ($this as $name => $value) echo "$name=$value ";
        echo json_encode(get_object_vars($this)), "\n";
    }
}

$scores = new Scores;
$scores->between = 1.5;
$wrapper = new ArrayObject($scores);
$wrapper->asort();
$scores->later = 0;
$scores->inside();
foreach ($scores as $name => &$value) echo "$name=$value ";
unset($value);
echo json_encode($scores), "\n";
foreach ($wrapper as $name => $value) echo "$name=$value ";
echo "\n";
var_export($scores);
print_r(clone $scores);

$plain = new stdClass;
$wrapper = new ArrayObject($plain);
$wrapper[5] = 'named';
$wrapper[] = 'first';
$wrapper[] = 'second';
var_dump($plain, isset($plain->{0}), isset($wrapper[0]), (array) $plain, get_object_vars($plain), count($wrapper));
foreach ($plain as $key => $value) var_dump($key);
foreach ($wrapper as $key => $value) var_dump($key);
echo json_encode($plain), serialize($plain), var_export($plain, true), print_r($plain, true);
var_dump((new ReflectionObject($plain))->getProperties());
