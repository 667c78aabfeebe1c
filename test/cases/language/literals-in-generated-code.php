<?php
// Literals that look like parts of the JavaScript that dtor generates, in instructions that are otherwise alike.
function show($value) { var_dump($value); }

show('f.t0'); show('f.v1=2;'); show('A[0]'); show('r=self'); show('return NEXT'); show('__proto__'); show('12'); show('');
show('"'); show("'"); show('\\'); show('\\"'); show('a"b\'c"d'); show('$&$1$`'); show('/* 1 */ // 2');
foreach (["\x01t0", "\x02", "\x03;", "\x051:", "\x06", "\x071;", "\x0e0;", "\x10", "\x11", "\x120;", "\xe2\x80\xa8"] as $text) echo bin2hex($text), ' ';
echo bin2hex("\x120;"), bin2hex("\x071;"), bin2hex("\x01t0\x02"), bin2hex("\x03;\x10\x11\x06"), "\n";

show(0); show(-1); show(1.5); show(-0.0); show(1e21); show(1.5e-7); show(-2.5e+300); show(5e-324); show(9007199254740991); show(PHP_INT_MIN); show(INF); show(NAN);

$table = [];
$table['__proto__'] = 1; $table['constructor'] = 2; $table['7'] = 3; $table['07'] = 4;
var_dump($table);

// More different instructions than are remembered.
$kept = fn ($number) => "kept $number";
echo $kept(1), "\n";
$sum = 0;
for ($i = 0; $i < 3000; $i++) eval("\$sum += $i; \$sum += strlen('a$i' . \$sum); \$sum -= $i.5 > \$sum; \$last = 'b$i';");
echo $kept($sum), " $last\n";
