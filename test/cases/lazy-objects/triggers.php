<?php
#[AllowDynamicProperties]
class Account {
    public int $id = 7;
    public $tags = [];
    protected string $owner = 'ann';
    public string $label { get => "account $this->id"; }
}
$class = new ReflectionClass(Account::class);
$uses = [
    'read' => fn($a) => $a->id,
    'write' => fn($a) => $a->id = 8,
    'append' => fn($a) => $a->tags[] = 'x',
    'step' => fn($a) => $a->id++,
    'reference' => function ($a) { $r = &$a->id; $r = 9; return $a->id; },
    'isset' => fn($a) => isset($a->missing),
    'unset' => function ($a) { unset($a->tags); return isset($a->tags); },
    'dynamic' => fn($a) => $a->extra = 1,
    'hook' => fn($a) => $a->label,
    'cast' => fn($a) => count((array) $a),
    'mangled' => fn($a) => count(get_mangled_object_vars($a)),
    'vars' => get_object_vars(...),
    'json' => json_encode(...),
    'serialize' => fn($a) => strlen(serialize($a)),
    'print_r' => fn($a) => strlen(print_r($a, true)),
    'compare' => fn($a) => $a == new Account,
    'clone' => fn($a) => (clone $a)->id,
    'foreach' => function ($a) { foreach ($a as $name => $_) $names[] = $name; return $names; },
];
foreach ($uses as $name => $use) {
    foreach ([$class->newLazyGhost(function () {}), $class->newLazyProxy(fn() => new Account)] as $lazy) {
        echo $name, ': ', json_encode($use($lazy)), $class->isUninitializedLazyObject($lazy) ? " lazy\n" : " initialized\n";
    }
}
