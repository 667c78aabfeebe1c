<?php
class Deck { private static $cards = array('ace', 'king', 'queen', 'jack'); static function draw() { return array_shift(self::$cards); } }
class Table { static $top; function __get($name) { return Deck::draw(); } function __toString() { return Deck::draw(); } }
Table::$top = &Deck::draw();
echo Table::$top, ' ', Table::$top, "\n";
$table = new Table;
echo $table->card, ' ', $table->card, " $table\n";
