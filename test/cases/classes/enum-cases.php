<?php
interface HasColour { function colour(): string; }
enum Suit: string implements HasColour {
    case Hearts = 'H';
    case Spades = 'S';
    const Wild = self::Spades;
    function colour(): string { return $this === self::Hearts ? 'red' : 'black'; }
}
enum Level: int { case Low = 1; }

// A case's object is made on first use, which decides its handle.
var_dump(spl_object_id(Suit::Spades), spl_object_id(new stdClass), spl_object_id(Suit::Hearts));
var_dump(Suit::cases(), Suit::Wild->colour(), Suit::tryFrom('X'), Level::from('1'), Suit::Hearts < Suit::Spades, Suit::Hearts == Suit::from('H'));
foreach ([fn() => Suit::from('X'), fn() => Level::from(7), fn() => Level::from('x'), fn() => clone Level::Low, fn() => new Level] as $misuse) {
    try {
        $misuse();
    } catch (Error $error) {
        echo get_class($error), ': ', $error->getMessage(), "\n";
    }
}
print_r(class_implements('Suit'));
