<?php
class Watcher {
    function note(string $mark) { echo $mark; }
    function __destruct() { echo "watcher released\n"; }
}
$watcher = new Watcher;
register_tick_function([$watcher, 'note'], '.');
declare(ticks=2) {
    for ($i = 0; $i < 5; $i++) echo $i;
    if ($i) { echo 'a'; echo 'b'; }
}
echo "\n";
unregister_tick_function([$watcher, 'note']);
unset($watcher);

function tick() { echo '+'; }
declare(ticks=1) {
    class Idle { function wait() { register_tick_function('tick'); $this; $this; unregister_tick_function('tick'); } }
}
(new Idle)->wait();
echo "\n";

register_tick_function($self = function () use (&$self) {
    try { unregister_tick_function($self); } catch (Error $e) { echo $e->getMessage(), "\n"; }
});
declare(ticks=1) { echo "once\n"; }
