<?php
class Step {
    function __construct(public string $name) {}
    function __destruct() { echo "$this->name\n"; if ($this->name === 'second') posix_kill(getmypid(), SIGKILL); }
}
[$third, $second, $first] = [new Step('third'), new Step('second'), new Step('first')];
$remaining = [new Step('remaining')];
