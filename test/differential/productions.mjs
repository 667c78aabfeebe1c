// The grammar of generated programs: for each feature, templates for each sort of fragment.
//
// In a template, <sort> is a fragment of that sort, <sort:context> one inside a function of that kind, and <name> a new
// label. A leading `3*` triples a template's weight. A leading `context?` allows it only there: at the top, in a function, in a
// generator, or where a fiber may suspend. Variables keep to one kind of value: $a to $d objects, $x and $y arrays,
// $f and $h callables, $g and $k generators, $p and $q fibers.

export const features = {
  objects: {
    variable: ['$a', '$b', '$c', '$d'],
    place: ['6*<variable>', '3*<variable>->next', '<variable>->next->next'],
    fresh: ['5*new Node(<name>)', '2*new Node(<name>, <object>)', 'new Plain(<object>)', 'Node::make(<name>, <value>)'],
    object: ['5*<fresh>', '5*<variable>', '<variable>?->next', '(<place> ?? <fresh>)'],
    value: ['6*<object>', 'null'],
    statement: [
      '6*<place> = <object>;', '3*<variable> = <fresh>;', '2*<place> = null;', 'unset(<place>);', 'unset(<variable>, <place>);',
      '<place> ??= <object>;', 'show(<value>);', '<variable> = clone <variable>;', "<variable> = clone(<object>, ['next' => <object>]);",
      'if (<value>) { <block> } else { <block> }', 'for ($i = 0; $i < 2 && spend(); $i++) { <block> }',
    ],
  },
  temporaries: {
    object: [
      'same(<object>)', 'second(<value>, <object>)', 'second(<value>, <object>, <value>)', 'second(second: <object>, first: <value>)',
      '(<fresh>)->next', '(<object>)?->with(<value>)', '(<object>)?->take()', '(<value> ? <object> : <object>)', '(<object> ?: <object>)',
      '(<place> = <object>)', 'match (<value>) { <value> => <object>, default => <object> }', '(<object> |> same(...))', '(clone <fresh>)',
    ],
    statement: [
      '2*<value>;', 'ignore(<value>, <value>);', 'show(<value> === <value>);', 'show(<value> && <value>);', 'show(<value> instanceof Node);',
      'echo new Node(<name>) . "|" . <fresh>->name, "\\n";', 'echo "{$a?->name} {$f(<value>)?->name}\\n";', 'same(<fresh>)->next = <object>;',
      'switch (true) { case <value> === null: <block> default: <block> }', 'switch (<fresh>) { case null: break; default: <block> }',
      'show(isset(<fresh>->next->next));', 'show(empty(<value>));', 'new stdClass(<value>);', '(void) <object>;',
    ],
  },
  arrays: {
    list: ['$x', '$y', '<variable>->items'],
    key: ['0', '1', "'k'"],
    place: ['2*<list>[<key>]', "$x['in'][<key>]"],
    array: [
      '4*<list>', '3*[<value>, <value>]', "['k' => <value>, <value>]", '[...<array>, <value>]', '[<value>, 0 => <value>]', '[]',
      '(<array> + <array>)', 'array_merge(<array>, <array>)', 'array_slice(<array>, 1)', 'array_values(<array>)', 'array_reverse(<array>)',
      'get_object_vars(<object>)',
    ],
    object: ['(<array>[<key>] ?? null)', 'array_pop(<list>)', 'array_shift(<list>)', 'second(null, ...array_values(<array>))'],
    value: ['2*<array>'],
    statement: [
      '3*<list> = <array>;', '3*<list>[] = <value>;', '<list> = [];', '[<place>, <place>] = <array>;', '[$a, $b] = [$b, $a];',
      "['k' => <place>] = <array>;", 'foreach (<array> as <variable>) { <block> }', 'foreach (<array> as $i => $v) { <block> break; }',
      'array_splice(<list>, 0, 1);', 'array_unshift(<list>, <value>);', '<list> += <array>;', '<variable> = (object) <array>;',
    ],
  },
  references: {
    needs: ['arrays'],
    array: ['[&<place>, <value>]'],
    statement: [
      '3*<place> = &<place>;', '<list> = &<list>;', '<list>[] = &<place>;', '<list>[] = &<list>;', 'replace(<place>, <object>);',
      'foreach (<list> as &$r) { if (!spend()) break; <block> }', '$r = <object>;', 'unset($r);', '[&<variable>] = <list>;',
      '<variable> = &slot();', 'function? global <variable>;', "$GLOBALS['a'] = <object>;", "unset($GLOBALS['b']);",
    ],
  },
  statics: {
    needs: ['arrays'],
    place: ['Registry::$one'],
    list: ['Registry::$all'],
    statement: ['Registry::$all = [];', '$f = function ($a = null, $x = []) { static $b = new Node(<name>); $c = $b; $b = $a; return $c; };'],
  },
  closures: {
    captures: ['($b, $c, $d)', '(&$b, $c, $d, $y)', '($f, $h, $y, $c, $b)', '(&$f, &$c, $b, $d)'],
    body: ['if (!spend()) return null; <block> return <object>;', 'if (!spend()) return null; <block>'],
    closure: [
      '4*function ($a = null, $x = []) use <captures> { <body:function> }', '2*fn($a = null, $x = []) => spend() ? <object:function> : null',
      'new Node(<name>, <object>)->reader()', 'new Node(<name>)->with(...)', 'Closure::bind(function () { return $this->next; }, <fresh>)',
    ],
    callable: ['3*$f', '2*$h', '2*(<closure>)', "[new Node(<name>), 'with']", '(new Node(<name>, <object>))'],
    fresh: ['2*new Node(<name>, <object>, <closure>)'],
    object: ['2*<callable>(<object>)', 'call_user_func(<callable>, <object>)', 'call_user_func_array(<callable>, [<object>])'],
    value: ['<callable>'],
    statement: [
      '3*$f = <closure>;', '2*$h = <callable>;', '$f = null;', 'unset($h);', '2*<callable>(<object>);', '<variable>->next = <closure>;',
      '(function ($a, $b) { <body:inline> })(<object>, <object>, <value>);', 'show(array_map(<callable>, [<object>, <object>]));',
      'call_user_func(function ($a) use <captures> { <body:inline> }, <object>);', 'function? show(func_get_args());',
      'function? if (<value>) return <object>;',
    ],
  },
  exceptions: {
    exception: ["2*new Exception('thrown')", 'new Carrier(<value>)', 'new Carrier(<value>, $e ?? null)'],
    object: ['fail(<value>)', '(<object> ?? throw <exception>)'],
    statement: [
      '2*try { <block> throw <exception>; } catch (Exception $e) { caught($e); <block> }', '2*unset($e);',
      'try { <block> } catch (Throwable) { echo "dropped\\n"; }', '2*try { <block> } finally { echo "finally\\n"; <block> }',
      'try { fail(<value>); } finally { <block> }', 'throw <exception>;', '<place> = <exception>;', 'ignore(<value>, fail(<value>));',
      'function? try { return <object>; } finally { <block> }', 'function? try { <block> fail(<value>); } finally { return <object>; }',
      'foreach ([<value>, <value>] as $v) { try { continue; } finally { <block> } }',
    ],
  },
  throwers: { fresh: ['new Thrower(<name>, <object>)', 'new Stillborn(<name>, <object>)', 'new Stillborn(<name>, null, true)'] },
  resurrection: { needs: ['statics'], fresh: ['2*new Phoenix(<name>, <object>)'] },
  magic: {
    fresh: ['3*new Magic(<name>, <object>)'],
    object: ['new Magic(<name>)->missing(<object>, <value>)', 'Magic::missing(<value>, <object>)', 'new Magic(<name>, <object>)[<value>]'],
    statement: ['<variable> = new Magic(<name>); <variable>[<value>] = <object>;', 'show(isset(new Magic(<name>, <object>)[<value>]->next));'],
  },
  hooks: { fresh: ['3*new Hooked(<name>, <object>)'], object: ['new Hooked(<name>)->fresh'] },
  types: { fresh: ['2*new Typed(new Node(<name>), <value>)'], statement: ['<variable>->fixed = <object>;'] },
  scalars: {
    only: '8.5',
    needs: ['arrays'],
    key: ['PHP_INT_MAX', '-3'],
    value: ['2', '3.0', "'text'", 'PHP_INT_MAX + 1', '(1 << 62) + 1'],
    statement: ['$y = 4; $f = fn($a = null) => $y ? $a : null; $y = [];', '<place> = 5;', 'show(<value> + <value>);', 'show((int) <object>);'],
  },
  declarations: {
    only: '8.5',
    fresh: ['2*new Mixin(<name>, <object>)', 'new Guarded(<name>, <object>)', 'new class(<name>, <object>) extends Node {}', 'attributed(<object>)'],
    object: ['Kind::One', 'Kind::from(2)->wrap(<object>)', 'new Frozen(<object>)->with(<object>)', 'strict(<object>)', 'Mixin::remember(<object>)'],
    statement: ['<variable>->own = <object>;', 'show(<object> instanceof Logged);', 'show(match (<object>) { Kind::One => <value> });'],
  },
  jumps: {
    only: '8.5',
    statement: [
      '(function ($a) { foreach ([<value:function>, $a] as $v) { try { <block:inline> goto out; } finally { <block:inline> } } out: <block:inline> })(<object>);',
      'foreach ([<value>] as $v) { switch (<fresh>) { default: <block> continue 2; } }', 'do { <block> } while (!<fresh>);',
      'echo <<<TEXT\n  {$a?->name} and {$f(<value>)?->name}\n\n  TEXT;',
    ],
  },
  loading: {
    only: '8.5',
    object: ['eval(\'return new Node("evaluated", $a);\')', "(include Code::path('return [$b, new Node(\"included\")][1];'))", 'loaded(<object>)'],
    statement: ['eval(\'$c = new Node("evaluated", $c); unset($d);\');', "${same('b')} = <object>;", "show(compact('a'));"],
  },
  generators: {
    needs: ['closures'],
    handle: ['$g', '$k'],
    steps: ['<block> yield <object>; <block>', 'try { yield <object>; <block> } finally { <block> } return <object>;'],
    generator: [
      '3*(function ($a) use <captures> { <steps:generator> })(<object>)', '2*<handle>', 'new Node(<name>, <object>)->walk()',
      '(function ($a) { yield from <generator:function>; yield <object:function>; })(<object>)',
    ],
    iterable: ['3*<generator>', 'new Walker(<name>)', 'new Bag(<name>, <object>)', '[<object>, <object>]'],
    object: ['<handle>?->current()', '<handle>?->send(<object>)', 'generator? (yield <object>)'],
    value: ['<handle>'],
    statement: [
      '4*<handle> = <generator>;', '3*<handle>?->next();', '2*show(<handle>?->current());', '2*<handle> = null;', 'show(<handle>?->getReturn());',
      "<handle>?->throw(new Carrier(<value>));", 'foreach (<iterable> as <variable>) { <block> }', 'show(iterator_to_array(<iterable>, false));',
      'foreach (<iterable> as $i => $v) { <block> break; }', '<variable>->next = <handle>;', 'generator? 3*<place> = yield <object>;',
      'generator? yield <object> => <value>;', 'generator? 2*show(yield from <iterable>);', 'generator? ignore(<value>, yield, <value>);',
    ],
  },
  fibers: {
    needs: ['closures'],
    // No local holds a fiber while an exception leaves its function, as PHP then loses track of the exception: see docs/differences.md.
    thread: ['top? $p', 'top? $q', 'function? Registry::$fiber'],
    work: ['<block> show(Fiber::suspend(<object>)); <block> return <object>;', 'try { <block> Fiber::suspend(); } finally { <block> }'],
    object: ['fiber? Fiber::suspend(<object>)'],
    value: ['<thread>'],
    statement: [
      '4*show((<thread> = new Fiber(function ($a) use <captures> { <work:fiber> }))->start(<object>));',
      '(function ($a) { $t = new Fiber(function ($a) { <work:fiber> }); $t->start($a); })(<object>);',
      '<thread> = new Fiber(<closure>);', '4*if (<thread>?->isSuspended()) show(<thread>->resume(<object>));', '2*<thread> = null;',
      'if (<thread>?->isSuspended()) <thread>->throw(new Carrier(<value>));', 'if (<thread>?->isTerminated()) show(<thread>->getReturn());',
      '<variable>->next = <thread>;', 'fiber? 3*<place> = Fiber::suspend(<object>);', 'fiber? ignore(<value>, Fiber::suspend(), <value>);',
      // A Pauser never escapes its statement, or it could die inside a callback that no fiber can suspend through.
      'fiber? 2*new Pauser(<name>, <object>);', 'fiber? 2*$u = [new Pauser(<name>, <object>), <fresh>]; unset($u);',
      'fiber? (function () { $u = new Plain(new Pauser(<name>)); $v = new Node(<name>); })();',
      'fiber? foreach ((function () { try { yield Fiber::suspend(); } finally { echo "closed\\n"; } })() as $v) { <block> }',
    ],
  },
  weak: {
    object: ['$w?->get()'],
    statement: [
      '2*$w = WeakReference::create(<object>);', '2*show($w?->get());', '$w = null;', '3*$m ??= new WeakMap; $m[<object>] = <value>;',
      '$m ??= new WeakMap; $m[$a] = new Node(<name>, $a);', 'unset($m[<variable>]);', 'echo count($m ?? []), "\\n";', '$m = null;',
      'foreach ($m ?? [] as $i => $v) show($i); unset($i, $v);', '<variable>->next = $m;',
    ],
  },
  // An offset is never a variable, which might be a reference: see docs/differences.md.
  storage: {
    statement: [
      '3*$s ??= new SplObjectStorage; $s[same(<object>)] = <value>;', 'unset($s[same(<variable>)]);', '$s = null;', 'show($s[same(<variable>)] ?? null);',
      'foreach ($s ?? [] as $v) show($v);', '$s?->removeAll($s);', '<variable>->next = $s;', '$s = $s ? clone $s : null;',
    ],
  },
  collector: {
    statement: [
      '4*echo "collected ", gc_collect_cycles(), "\\n";', '2*<variable>->next = <variable>;',
      '2*$t = new Node(<name>); $t->next = new Node(<name>, $t); $t->items = [<value>]; unset($t);',
      '2*echo "roots ", gc_status()["roots"], "\\n";', '$t = new Plain; $t->next = [$t, <value>]; unset($t);', '$t = [<value>]; $t[] = &$t; unset($t);',
    ],
  },
  threshold: { only: '8.5', needs: ['collector'], statement: ['churn();'] },
  counts: { statement: ['2*counts(<variable>);', 'counts(<value>);'] },
  handlers: {
    needs: ['closures'],
    statement: [
      '$t = <object>; set_error_handler(function ($n, $text) use ($t) { echo "handled: $text\\n"; }); Registry::$handlers++; unset($t);',
      'if (Registry::$handlers > 0) { Registry::$handlers--; restore_error_handler(); }', "trigger_error('noted');",
      'set_exception_handler(<callable>);', 'restore_exception_handler();', 'register_shutdown_function(<callable>, <object>);',
    ],
  },
};

/** Last statements that end a script otherwise than by running off its end. */
export const endings = [
  'exit(3);', '(function ($a) { $b = <fresh:function>; try { ignore(<fresh:function>, exit("bye\\n")); } finally { echo "never\\n"; } })(<object>);',
  'fail(<value>);', '$z = new Node(<name>, null, function () { exit(4); });', 'register_shutdown_function(fn() => exit(5));',
  "eval('function spend() {}');",
];
