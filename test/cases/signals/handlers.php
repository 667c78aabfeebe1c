<?php
class Noisy {
    function __construct(public string $name) {}
    function __destruct() { echo "$this->name goes\n"; }
    function handle(int $signal, array $info) { echo "$this->name got $signal: ", implode(' ', array_keys($info)), "\n"; }
}
function send(int ...$signals) { foreach ($signals as $signal) posix_kill(posix_getpid(), $signal); }
function attempt(callable $action) {
    try { echo json_encode($action()), "\n"; } catch (Throwable $e) { echo get_class($e), ': ', $e->getMessage(), "\n"; }
}

echo "-- a handler waits for a dispatch, and holds its object\n";
pcntl_signal(SIGUSR1, [new Noisy('first'), 'handle']);
pcntl_signal(SIGHUP, pcntl_signal_get_handler(SIGUSR1));
send(SIGUSR1, SIGHUP, SIGUSR1, SIGCHLD, SIGPIPE, 0);
echo "sent\n";
pcntl_signal_dispatch();
send(SIGHUP);
pcntl_signal(SIGHUP, SIG_IGN);
pcntl_signal(SIGUSR1, [new Noisy('second'), 'handle']);
pcntl_signal_dispatch();

echo "-- or for a tick\n";
declare(ticks=1) { posix_kill(getmypid(), SIGUSR1); echo "after the tick\n"; }

echo "-- asynchronous\n";
var_dump(pcntl_async_signals(true), pcntl_async_signals());
pcntl_signal(SIGINT, function () { send(SIGUSR1, SIGUSR1); echo "signals wait while a handler runs\n"; });
send(SIGINT);
pcntl_signal(SIGINT, fn() => throw new RuntimeException('stop'));
attempt(fn() => send(SIGINT, SIGUSR1));
pcntl_signal(SIGINT, fn() => (new Fiber(fn() => 1))->start());
attempt(fn() => send(SIGINT));
pcntl_signal(SIGINT, (function () { $own = new Noisy('captured'); return function () use ($own) { pcntl_signal(SIGINT, SIG_DFL); echo "replaced itself\n"; }; })());
send(SIGINT);

echo "-- blocked\n";
pcntl_signal(SIGRTMIN, pcntl_signal_get_handler(SIGUSR1));
pcntl_sigprocmask(SIG_BLOCK, [SIGRTMIN, SIGUSR1, SIGKILL, SIGTERM]);
send(SIGUSR1, SIGUSR1, SIGTERM, SIGRTMIN, SIGRTMIN);
pcntl_signal(SIGTERM, SIG_IGN);
pcntl_sigprocmask(SIG_UNBLOCK, [SIGUSR1], $before);
pcntl_sigprocmask(SIG_SETMASK, []);
echo json_encode($before), "\n";

echo "-- bad arguments\n";
foreach ([[0, SIG_IGN], [100, SIG_IGN], [SIGTERM, 5], [SIGTERM, 'nope']] as $arguments) attempt(fn() => pcntl_signal(...$arguments));
foreach ([[5, [1]], [SIG_BLOCK, []], [SIG_BLOCK, [0]], [SIG_BLOCK, ['a']]] as $arguments) attempt(fn() => pcntl_sigprocmask(...$arguments));
attempt(fn() => pcntl_signal_get_handler(65));
attempt(fn() => [posix_kill(getmypid(), 99), posix_get_last_error()]);
attempt(fn() => [pcntl_alarm(100), pcntl_alarm(0), pcntl_alarm(0)]);

echo "-- exit\n";
$last = new Noisy('last');
pcntl_signal(SIGTERM, fn() => exit("exits\n"));
try { send(SIGTERM); } finally { echo "not reached\n"; }
