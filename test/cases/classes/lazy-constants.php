<?php
// Initializers run when first needed, and a failed one can be tried again.
class Config {
    const LIMIT = LATE * 2;
    const LOOP = self::AROUND;
    const AROUND = self::LOOP;
}
class Sized { const float RATIO = LATE; public float $width = LATE; public static array $sizes = [LATE, self::RATIO]; }
class Mistyped { const string NAME = LATE; }
enum Twice: int { case One = 1; case Uno = 2 - 1; }

function attempt(Closure $step) {
    try {
        var_dump($step());
    } catch (Error $error) {
        echo get_class($error), ': ', $error->getMessage(), "\n";
    }
}
attempt(fn() => Config::LIMIT);
attempt(fn() => new Sized);
define('LATE', 21);
attempt(fn() => Config::LIMIT);
attempt(fn() => [new Sized, Sized::$sizes]);
attempt(fn() => Config::LOOP);
attempt(fn() => Mistyped::NAME);
attempt(fn() => Twice::from(1));
