<?php
use Random\{Engine, IntervalBoundary, Randomizer};

class Counter implements Engine {
    private int $count = 0;
    function generate(): string { return substr(md5((string) $this->count++, true), 0, 3); }
}
$engines = [new Engine\Mt19937(7), new Engine\PcgOneseq128XslRr64(-7), new Engine\PcgOneseq128XslRr64(md5('a', true)), new Engine\Xoshiro256StarStar(7),
    new Engine\Xoshiro256StarStar(md5('a')), new Counter];
$engines[1]->jump(1000);
$engines[3]->jump();
$engines[4]->jumpLong();
foreach ($engines as $engine) {
    $random = new Randomizer($engine);
    echo json_encode([
        bin2hex($engine->generate()), $random->nextInt(), $random->nextFloat(), $random->getInt(1, 6), $random->getInt(PHP_INT_MIN, PHP_INT_MAX), $random->getInt(0, 1 << 40),
        bin2hex($random->getBytes(11)), $random->getBytesFromString('abcde', 12), $random->getBytesFromString(str_repeat('abc', 100), 4),
        $random->shuffleArray([1, 2, 3, 4, 5]), $random->shuffleBytes('abcdef'), $random->pickArrayKeys(['a' => 1, 'b' => 2, 'c' => 3, 4], 2),
        array_map(fn ($boundary) => [$random->getFloat(0.1, 10, $boundary), $random->getFloat(-1e300, 2.5, $boundary)], IntervalBoundary::cases()),
        md5(serialize($random)), unserialize(serialize($random))->nextInt() === $random->nextInt(), (clone $engine)->generate() === $engine->generate(),
    ]), "\n";
}
var_dump($engines[1], (new Randomizer)->engine, strlen((new Randomizer)->getBytes(9)));
$stuck = new Randomizer(new class implements Engine { function generate(): string { return "\xff"; } });
$mistakes = [fn () => $stuck->getInt(1, 3), fn () => $stuck->getBytesFromString('abc', 1), fn () => $random->getInt(2, 1), fn () => $random->getFloat(1, 1),
    fn () => $random->getFloat(1, 1 + PHP_FLOAT_EPSILON, IntervalBoundary::OpenOpen), fn () => $random->getBytes(0), fn () => new Engine\Xoshiro256StarStar('a'),
    fn () => new Engine\Mt19937(1, 2), fn () => clone $random, fn () => $random->__construct()];
foreach ($mistakes as $mistake) {
    try { $mistake(); } catch (Throwable $e) { echo $e::class, ': ', $e->getMessage(), "\n"; }
}
