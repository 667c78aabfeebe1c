<?php
require __DIR__ . '/pausing.inc';

#[AllowDynamicProperties]
class Remote extends Item implements ArrayAccess {
    public $hooked { get => pause($this->hooked ?? null); set => pause($value); }
    function __get($name) { $this->$name = 'cached'; return pause(new Item($name)); }
    function __set($name, $value) { $this->$name = pause($value); }
    function __isset($name) { return pause($name !== 'none'); }
    function __unset($name) { echo pause("unset $name "); }
    function offsetGet($offset): mixed { return pause(new Item($offset)); }
    function offsetSet($offset, $value): void { echo brief(pause($value)); }
    function offsetExists($offset): bool { return pause($offset !== 'none'); }
    function offsetUnset($offset): void { echo pause("unset $offset "); }
}
function remote() { return new Remote('remote'); }

check('__get', function () { $remote = remote(); return [strlen('ab') + 0.5, $remote->a, $remote->a, remote()->b->name]; });
check('__set', function () { $remote = remote(); return [$remote->a = new Item('a'), $remote->a, remote()->b = 2]; });
check('__isset', fn() => [isset(remote()->a), empty(remote()->b), remote()->c ?? 0, remote()->none ?? 0]);
check('__unset', function () { unset(remote()->a); });
check('hooks', function () { $remote = remote(); $remote->hooked = new Item('a'); return [isset($remote->hooked), $remote->hooked]; });
check('offsetGet', function () { ['a' => $a] = remote(); return [$a, remote()['b'], remote()['c'] ?? 0, remote()['none'] ?? 0]; });
check('offsetSet', function () { $remote = remote(); unset($remote['a']); return [$remote[] = new Item('b'), empty($remote['c'])]; });

function total($remote) {
    for ($sum = $turn = 0; $turn < 300; $turn++) $sum = $sum + $turn * 2 + strlen($remote['ab']->name) + (int) isset($remote->x);
    return $sum;
}
ob_start();
$fiber = new Fiber(total(...));
for ($fiber->start(remote()); $fiber->isSuspended();) $fiber->resume('');
ob_end_clean();
echo 'in a hot loop: ', $fiber->getReturn(), "\n";
