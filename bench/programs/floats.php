<?php
// The Mandelbrot set, and planets under gravity.
function mandelbrot(int $size): int {
    $inside = 0;
    for ($y = 0; $y < $size; $y++) {
        for ($x = 0; $x < $size; $x++) {
            $cr = 2.0 * $x / $size - 1.5;
            $ci = 2.0 * $y / $size - 1.0;
            $zr = $zi = 0.0;
            for ($i = 0; $i < 50 && $zr * $zr + $zi * $zi <= 4.0; $i++) {
                $next = $zr * $zr - $zi * $zi + $cr;
                $zi = 2.0 * $zr * $zi + $ci;
                $zr = $next;
            }
            if ($i === 50) $inside++;
        }
    }
    return $inside;
}

final class Body {
    public float $vx = 0.0, $vy = 0.0;
    public function __construct(public float $x, public float $y, public float $mass) {}
}

function orbit(array $bodies, int $steps): float {
    $count = count($bodies);
    for ($step = 0; $step < $steps; $step++) {
        for ($i = 0; $i < $count; $i++) {
            $a = $bodies[$i];
            for ($j = $i + 1; $j < $count; $j++) {
                $b = $bodies[$j];
                $dx = $a->x - $b->x;
                $dy = $a->y - $b->y;
                $squared = $dx * $dx + $dy * $dy + 0.01;
                $pull = 0.001 / ($squared * sqrt($squared));
                $a->vx -= $dx * $b->mass * $pull;
                $a->vy -= $dy * $b->mass * $pull;
                $b->vx += $dx * $a->mass * $pull;
                $b->vy += $dy * $a->mass * $pull;
            }
        }
        foreach ($bodies as $body) {
            $body->x += 0.001 * $body->vx;
            $body->y += 0.001 * $body->vy;
        }
    }
    return $bodies[0]->x;
}

echo mandelbrot(700), "\n";
printf("%.6f\n", orbit([new Body(0, 0, 40), new Body(4.8, -1.1, 0.04), new Body(8.3, 4.1, 0.01), new Body(12.9, -15.1, 0.002), new Body(15.4, -25.9, 0.002)], 200_000));
