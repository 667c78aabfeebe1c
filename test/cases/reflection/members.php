<?php
class Account {
    private static int $opened = 0;
    private int $balance = 5;
    public string $owner = 'ann' { get => ucfirst($this->owner); set => strtolower($value); }
    private function deposit(int $amount, string $memo = '') { static $calls = 0; $calls++; return $this->balance += $amount; }
}
class Savings extends Account { public $rate; }

$account = (new ReflectionClass('Savings'))->newInstanceWithoutConstructor();
$deposit = new ReflectionMethod('Account', 'deposit');
var_dump($deposit->invoke($account, 1), $deposit->invokeArgs($account, ['memo' => 'x', 'amount' => 2]), $deposit->getStaticVariables());

$owner = new ReflectionProperty('Account', 'owner');
$owner->setValue($account, 'BOB');
var_dump($owner->getValue($account), $owner->getRawValue($account), array_keys($owner->getHooks()));
$owner->setRawValue($account, 'CY');
var_dump($account->owner);

$class = new ReflectionClass('Account');
$class->setStaticPropertyValue('opened', '3');
var_dump($class->getStaticProperties(), $class->getDefaultProperties(), array_column((new ReflectionClass('Savings'))->getProperties(), 'class', 'name'));
try {
    $deposit->invoke(new stdClass, 1);
} catch (ReflectionException $exception) {
    echo $exception->getMessage(), "\n";
}
