<?php
// What generated programs are built from. Each paragraph is one top-level statement.

function spend() { static $fuel = 200; return $fuel-- > 0; }

function label($v) { return is_object($v) ? get_class($v) . '#' . spl_object_id($v) : (is_array($v) ? 'array:' . count($v) : gettype($v)); }

function show($v) { echo label($v), "\n"; }

function caught($e) { for (; $e; $e = $e->getPrevious()) echo 'caught ', label($e), ' ', $e->getMessage(), "\n"; }

function warned($level, $message) { echo "warning: $message\n"; }

set_error_handler('warned');

function counts($v) {
    ob_start();
    debug_zval_dump($v);
    preg_match_all('/(?:object\(\w+\)#\d+ \(\d+\)|array\(\d+\)( packed)?|reference) refcount\(\d+\)/', ob_get_clean(), $found);
    echo str_replace(' packed', '', implode(', ', array_slice($found[0], 0, 12))), "\n";
}

function same($v) { return $v; }

function second($first, $second = null, ...$rest) { echo "second\n"; return $second; }

function ignore() { echo "ignore\n"; }

function replace(&$slot, $v) { $slot = $v; echo "replaced\n"; }

function &slot() { static $slot; return $slot; }

function fail($v = null) { throw new Exception('fail'); }

class Registry { public static $one; public static $all = []; public static $handlers = 0; public static $fiber; }

class Node {
    public $next;
    public $items = [];
    function __construct(public $name, $next = null, private $hook = null) {
        $this->next = $next;
        echo "+$name#", spl_object_id($this), "\n";
    }
    function __destruct() {
        echo "-$this->name#", spl_object_id($this), "\n";
        if ($this->hook && spend()) ($this->hook)($this);
    }
    function __clone() { echo "=$this->name#", spl_object_id($this), "\n"; }
    function __invoke($a = null, $x = null) { return $this->next; }
    function __toString() { return $this->name; }
    function with($next) { $this->next = $next; return $this; }
    function take() { try { return $this->next; } finally { $this->next = null; } }
    function reader() { return fn($a = null, $x = null) => $this->next; }
    function walk() { yield $this->next; yield from $this->items; }
    static function make($name, ...$items) { $made = new static($name); $made->items = $items; return $made; }
}

class Plain { public $items = []; function __construct(public $next = null) {} }

class Thrower extends Node { function __destruct() { parent::__destruct(); throw new Exception("from $this->name"); } }

class Stillborn extends Node {
    function __construct($name, $next = null, $leak = false) {
        parent::__construct($name, $next);
        if ($leak) Registry::$one = $this;
        throw new Exception("no $name");
    }
}

class Phoenix extends Node { function __destruct() { parent::__destruct(); Registry::$all[] = $this; } }

class Pauser extends Node {
    function __destruct() {
        parent::__destruct();
        if (Fiber::getCurrent()) show(Fiber::suspend($this->next));
        echo "resumed $this->name\n";
    }
}

class Magic extends Node implements ArrayAccess {
    private $store = [];
    function __construct($name, $next = null) { unset($this->next); parent::__construct($name, $next); }
    function __get($key) { echo "get $key\n"; return $this->store[$key] ?? null; }
    function __set($key, $v) { $this->store[$key] = $v; echo "set $key\n"; }
    function __isset($key) { return isset($this->store[$key]); }
    function __unset($key) { unset($this->store[$key]); echo "unset $key\n"; }
    function __call($name, $args) { echo "call $name\n"; return $args[0] ?? null; }
    static function __callStatic($name, $args) { return array_pop($args); }
    function offsetGet($key): mixed { return $this->next; }
    function offsetSet($key, $v): void { $this->next = $v; }
    function offsetExists($key): bool { return true; }
    function offsetUnset($key): void { unset($this->next); }
}

class Hooked extends Node {
    public $next { get { echo "hook get\n"; return $this->next; } set { $this->next = $value; echo "hook set\n"; } }
    public $fresh { get => new Node('fresh'); }
}

class Typed {
    public array $items = [];
    function __construct(public ?Node $next = null, public readonly mixed $fixed = null) {}
    function __destruct() { echo '-typed#', spl_object_id($this), "\n"; }
}

class Walker extends Node implements Iterator {
    private $at = 0;
    function rewind(): void { $this->at = 0; }
    function valid(): bool { return $this->at < 2; }
    function current(): mixed { return new Node("step$this->at"); }
    function key(): mixed { return $this->at; }
    function next(): void { $this->at++; }
}

class Bag extends Node implements IteratorAggregate { function getIterator(): Iterator { return $this->walk(); } }

class Carrier extends Exception {
    function __construct(public $next = null, $previous = null) { parent::__construct('carrier', 0, $previous); }
    function __destruct() { echo '-carrier#', spl_object_id($this), "\n"; }
}

function churn() {
    static $done = false;
    if ($done) return;
    $done = true;
    for ($i = 0; $i < 10001; $i++) { $ring = new Plain; $ring->next = $ring; }
    echo 'runs ', gc_status()['runs'], "\n";
}

interface Logged {}

trait Logs {
    private static $last;
    function __destruct() { echo '-mixin#', spl_object_id($this), "\n"; }
    static function remember($v) { [$old, self::$last] = [self::$last, $v]; return $old; }
}

class Mixin implements Logged { use Logs; public $items = []; function __construct(public $name, public $next = null) {} }

class Guarded extends Node { public private(set) ?Node $own = null; }

enum Kind: int { case One = 1; case Two = 2; function wrap($v) { return new Plain($v); } }

readonly class Frozen { function __construct(public mixed $next) {} function with($next) { return clone($this, ['next' => $next]); } }

function strict(Node $v): Logged|Node { return $v->next ?? $v; }

#[Attribute] class Mark extends Node {}

#[Mark('mark', new Node('argument'))]
function attributed($v) { $mark = new ReflectionFunction(__FUNCTION__)->getAttributes()[0]->newInstance(); $mark->items = [$v]; return $mark; }

function loaded($v) {
    $guard = new Node('loader');
    spl_autoload_register($loader = function () use ($guard) { eval('namespace Library; class Late extends \Node {}'); });
    try { return new Library\Late('late', $v); } finally { spl_autoload_unregister($loader); }
}

class Code {
    public $context;
    private $text;
    static function path($text) {
        if (!in_array('code', stream_get_wrappers())) stream_wrapper_register('code', self::class);
        return "code://$text";
    }
    function stream_open($path) { $this->text = '<?php ' . substr($path, 7); return true; }
    function stream_read() { [$text, $this->text] = [$this->text, '']; return $text; }
    function stream_eof() { return $this->text === ''; }
    function stream_stat() { return []; }
    function stream_set_option() { return false; }
}

function pause($v = null) { return Fiber::getCurrent() ? Fiber::suspend($v) : $v; }

class Waiter extends Walker {
    function current(): mixed { $step = parent::current(); pause($step); return $step; }
    function next(): void { pause(); parent::next(); }
}

class Remote extends Node implements ArrayAccess {
    function __get($key) { pause(); return $this->next; }
    function __set($key, $v) { $this->next = pause($v); }
    function offsetGet($key): mixed { return pause($this->next); }
    function offsetSet($key, $v): void {}
    function offsetExists($key): bool { return true; }
    function offsetUnset($key): void {}
}

function queued(...$items) { $queue = new SplQueue; foreach ($items as $item) $queue[] = $item; return $queue; }

class Log {
    public $context;
    public $next;
    private $path;
    function stream_open($path) { $this->path = $path; return true; }
    function stream_close() { echo "closed $this->path\n"; }
    function stream_eof() { return true; }
    function __destruct() { echo "-$this->path#", spl_object_id($this), "\n"; }
}

function opened($name, $next) {
    if (!in_array('log', stream_get_wrappers())) stream_wrapper_register('log', Log::class);
    $stream = fopen("log://$name", 'r');
    stream_get_meta_data($stream)['wrapper_data']->next = $next;
    return $stream;
}

function ghost($name, $next) { return new ReflectionClass(Node::class)->newLazyGhost(function ($made) use ($name, $next) { $made->__construct($name, $next); }); }

function proxy($name, $next) { return new ReflectionClass(Node::class)->newLazyProxy(fn() => new Node($name, $next)); }
