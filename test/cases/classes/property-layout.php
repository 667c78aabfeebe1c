<?php
class Shape { private $id = 'shape'; protected $sides = 0; public $name = 'shape'; public static $made = 0; public static $kinds = 0; }
class Square extends Shape {
    public $area { get => $this->sides ** 2; }
    public $id = 'square';
    public $sides = 4;
    public $name = 'square' { set => strtoupper($value); }
    public static $kinds = 1;
}
$square = new Square;
$square->name = 'box';
Square::$made++;
var_dump($square, $square->area, Shape::$made, Shape::$kinds, Square::$kinds);
