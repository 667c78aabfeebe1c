<?php
namespace Shop;

const RATE = 2;
enum Size: string { /** The least. */ case Small = 's'; case Large = 'l'; const Usual = self::Small; }

/** A line of an order. */
abstract class Item implements \Countable {
    final protected const TAGS = [1];
    const int MAX = 2;
    /** Free text. */
    public $note;
    protected static $cache = [1, 'a' => [2]];
    public private(set) string $code = "a\n";
    public $size = Size::Small;
    public readonly int $id;
    public $total { get => 1; }

    function __construct(public int $count = RATE, $made = new \stdClass(1, a: 2), float $weight = 1, $sum = -RATE * (2 + RATE), &...$rest) {}
    #[\Deprecated] final static function &find(): static {}
    abstract protected function price();
    function count(): int { return 0; }
}
$shown = 1;
echo new \ReflectionClass(Item::class), new \ReflectionEnum(Size::class), new \ReflectionObject((object) ['a' => 1]);
echo new \ReflectionFunction('strpos'), new \ReflectionConstant('Shop\RATE');
