<?php
// Checking a return type may load a class that extends the one being linked.
spl_autoload_register(function (string $name) {
    echo "loading $name\n";
    if ($name === 'Repository') {
        class Repository { function find(): Repository { return $this; } }
    } elseif ($name === 'Cached') {
        class Cached extends Repository { function find(): Logged { return new Logged; } }
    } elseif ($name === 'Logged') {
        class Logged extends Cached { function find(): static { return $this; } }
    }
    echo "loaded $name\n";
});
var_dump((new Cached)->find());

try {
    class Orphan extends Missing {}
} catch (Error $error) {
    echo $error->getMessage(), "\n";
}
var_dump(class_exists('Orphan', false));
