<?php
// Recursion, methods through an interface, static calls and typed parameters.
function fibonacci(int $n): int { return $n < 2 ? $n : fibonacci($n - 1) + fibonacci($n - 2); }

interface Shape { public function area(int $scale): int; }
final class Square implements Shape {
    public function __construct(private int $side) {}
    public function area(int $scale): int { return $this->side * $this->side * $scale; }
}
final class Box implements Shape {
    public function __construct(private int $width, private int $height) {}
    public function area(int $scale): int { return $this->width * $this->height * $scale; }
}
final class Limits {
    public static function clamp(int $value, int $most = 1000): int { return $value > $most ? $most : $value; }
}

function sumAreas(array $shapes, int $rounds): int {
    $total = 0;
    for ($round = 0; $round < $rounds; $round++) {
        foreach ($shapes as $shape) $total += Limits::clamp($shape->area($round & 7));
    }
    return $total;
}

echo fibonacci(34), "\n", sumAreas([new Square(3), new Box(4, 5), new Square(11), new Box(2, 90)], 1_500_000), "\n";
