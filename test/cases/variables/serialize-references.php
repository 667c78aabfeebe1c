<?php
enum Suit { case Hearts; }
class Typed { public int $count = 1; protected $other; private $own = 0.1; function bind() { $this->other = &$this->count; } }

$object = new stdClass;
$number = 5;
$typed = new Typed;
$typed->bind();
$text = serialize([$object, &$number, $object, &$number, Suit::Hearts, Suit::Hearts, $typed]);
echo addcslashes($text, "\0"), "\n";
$copy = unserialize($text);
var_dump($copy);

try {
    unserialize('O:5:"Typed":1:{s:5:"count";s:1:"1";}');
} catch (TypeError $error) {
    echo $error->getMessage(), "\n";
}
foreach (['a:1:{i:0;R:3;}', 's:5:"ab";', 'i:1;tail', 'E:9:"Suit:Club";'] as $bad) var_dump(unserialize($bad));
var_dump(unserialize('a:1:{i:0;a:1:{i:0;N;}}', ['max_depth' => 1]));

$stranger = unserialize('O:5:"Typed":1:{s:5:"count";i:2;}', ['allowed_classes' => false]);
echo get_class($stranger), ' ', serialize($stranger), "\n";
