<?php
class Person {
    private static int $count = 0;
    public readonly int $id;
    public string $name { get => ucfirst($this->name); set(string|Stringable $value) => trim($value); }
    public int $age { get => 30; }
}
$person = new Person;
$name = new ReflectionProperty($person, 'name');
$name->setValue($person, ' ann ');
var_dump($name->getValue($person), $name->getRawValue($person), (string) $name->getSettableType(), array_keys($name->getHooks()));
$name->setRawValue($person, ' bob ');
var_dump($name->getRawValue($person), $name->getHook(PropertyHookType::Set)->name);

$id = new ReflectionProperty($person, 'id');
var_dump($id->isInitialized($person));
$count = new ReflectionProperty($person, 'count');
$age = new ReflectionProperty($person, 'age');
foreach ([
    fn() => $id->setValue($person, '4'),
    fn() => $id->setValue($person, 5),
    fn() => $id->getValue(),
    fn() => $id->getValue(new stdClass),
    fn() => $count->setValue(null, 'many'),
    fn() => $count->getRawValue($person),
    fn() => $age->getRawValue($person),
    fn() => $age->setRawValue($person, 1),
] as $attempt) {
    try { var_dump($attempt()); } catch (Throwable $e) { echo $e::class, ': ', $e->getMessage(), "\n"; }
}
