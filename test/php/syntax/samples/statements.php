<p><?= $title, '!' ?></p>
<?php if ($a): ?>one<?php elseif ($b): ?>two<?php else: echo 3; endif ?>
<?php
# a comment
start:
for ($i = 0, (void) f(); $i < 3; $i++) { if ($i) continue; else if ($j) break 1; else goto start; }
foreach ($rows as $key => [$x, 'y' => list(, $y)]): unset($rows[$key], $x->y,); endforeach;
foreach ($rows as &$row) while ($row--) do ; while (false);
switch ($kind) { case 1: case 2: echo 'low'; break; default: print 'high'; }
try { throw new Error('x'); } catch (TypeError | ValueError $e) { /* nothing */ } catch (Error) {} finally { return; }
function steps() { global $a, $$b; static $n = 0, $m; $got = yield $n => 1; yield from [yield]; }
$f = static fn(int $x): int => $x ** -2 <=> (int) @$y?->z['k'] ?? !$w instanceof Foo;
$g = function () use (&$f, $x): void { [$p, , $q] = [...$f, &$x]; $p = &$q; $q ??= clone $p; $q .= 0x1F + 1_0.5e3; };
echo match (true) { $a, $b => A::B, default => $c::{$d}(...) }, new Foo(a: 1)->bar(...$args)::$baz, A::class;
$o = new #[A] class(1) extends Base {} |> clone(...) |> (fn($x) => clone($x, ['a' => isset($a, $b) ? empty($c) : null]));
echo "a $b[0] $b[k] $c->d {$e['f']} ${g} \x41\u{1F600}\n", 'it\'s', `ls $dir`, <<<HTML
    <b>{$list[<<<'KEY'
      k
      KEY]}</b> $x
    HTML . include_once __DIR__ . '/a.php';
