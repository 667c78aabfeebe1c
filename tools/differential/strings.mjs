// Programs that print the counts of strings: they make, share, change and drop them in every way that the language has.
import { randomSource } from './generate.mjs';

const PRELUDE = String.raw`
class Box {
  public $plain = 'default';
  public string $typed = '';
  public static $shared;
  function __construct(public $promoted = null) {}
  function __toString(): string { return $this->typed; }
}
const LITERAL = 'constant';
function same($value) { return $value; }
function typed(string $value): string { return $value; }
function asText($value): string { return $value; }
function marked($value) { $value .= '!'; return $value; }
function extend(&$value, $more) { $value .= $more; }
function kept($value) { static $last = 'first'; [$old, $last] = [$last, $value]; return $old; }
function inside(...$values) { debug_zval_dump($values[0]); }
function yields($value) { yield $value => $value; }
$a = 'literal'; $n = 12; $m = 3; $x = 1.5; $b = "built $n"; $c = $b; $d = '';
$list = ['in a list', 'key' => $b]; $map = []; $box = new Box; $bag = new stdClass; $f = fn() => $b; $g = yields($a);`;

const UNARY = `same typed marked kept trim ltrim rtrim strtolower strtoupper ucfirst lcfirst ucwords strrev strval
  addslashes stripslashes nl2br htmlspecialchars html_entity_decode strip_tags urlencode rawurldecode base64_encode md5
  basename dirname json_encode serialize gettype preg_quote str_rot13 wordwrap mb_strtolower quotemeta`;

/** By sort, its templates. `<sort>` is a hole. */
const PRODUCTIONS = {
  variable: ['$a', '$b', '$c', '$d'],
  literal: ["''", "'a'", "'A'", "' '", "'ab'", "'Ab cd'", "' pad '", "'12'", "'a,b'", "'xa,yy,z'", '"a\\n"', 'LITERAL'],
  number: ['$n', '$m', '$x', '0', '7', '42', '-$m', '$n * 100'],
  small: ['0', '1', '2', '3', '-1'],
  unary: UNARY.split(/\s+/),
  place: `<variable> | <variable> | <variable> | $list[0] | $list['key'] | $box->plain | $box->typed | $bag->loose
    | Box::$shared`,
  simple: ['<variable>', '<variable>', '<literal>'],
  text: `<simple> | <simple> | (string) <place> | (string) <number> | (string) $box | typed(<number>) | asText(<number>)
    | (<text> . <text>) | (<simple> . <number>) | (<number> . <simple>) | (<text> . <simple> . <text>)
    | "<variable>" | "<variable><variable>" | "<variable> and $n" | "n$m" | "$m" | "<variable><variable><variable>"
    | <unary>(<text>) | <unary>(<text>) | <unary>(<simple>) | <unary>(<number>) | ($m ? <text> : <text>)
    | (<variable>[<small>] ?? <text>) | substr(<text>, <small>) | substr(<text>, <small>, <small>)
    | str_repeat(<text>, abs(<small>)) | str_pad(<text>, <small>) | str_replace(<literal>, <literal>, <text>)
    | str_replace([<literal>, 'b'], 'q', <text>) | strtr(<text>, 'ab', 'xy') | strtr(<text>, ['a' => 'q'])
    | sprintf('%s', <text>) | sprintf('%s%s', <text>, <text>) | sprintf('%d', <number>) | sprintf('%2s', <text>)
    | sprintf('%s: %d%%', <text>, <number>) | implode(<literal>, [<text>]) | implode(<literal>, [<text>, <text>])
    | explode(',', <text>)[0] | (str_split(<text>, 2)[0] ?? '') | preg_replace('/a/', <literal>, <text>)
    | preg_split('/,/', <text>)[0] | (string) strstr(<text>, 'a') | json_decode(json_encode(bin2hex(<text>)))
    | unserialize(serialize(<text>)) | number_format(<number>) | chr(65) | max(<text>, <text>) | (<text> ^ <text>)
    | (string) array_key_last($map) | (string) key($map) | (string) $f() | (string) $g->key()
    | (new Exception(<text>))->getMessage() | match (true) { default => <text> }`,
  array: `[<text> => <text>] | [<text> => 1, <text> => 2] | $map + [<text> => 3] | [...$map] | array_merge($map, $list)
    | array_flip([<text>]) | array_keys($map) | array_values($map) | array_reverse($map) | array_filter($map)
    | array_slice($map, 1) | array_map('same', $map) | array_fill_keys([<text>], <text>) | array_fill(0, 2, <text>)
    | array_combine([<text>], [<text>]) | explode(',', <text>) | compact('a', 'b') | get_object_vars($bag)
    | (array) <text> | ['one', 'two' => 'three'] | []`,
  statement: `<place> = <text>; | <place> = <text>; | <variable> = <text>; | <variable> = <variable>;
    | <place> .= <text>; | <variable> .= <simple>; | <variable> .= <number>; | extend(<variable>, <text>);
    | <variable>[<small>] = 'z'; | $box->typed = <number>; | $list[] = <text>; | $map[<text>] = <text>;
    | unset($map[<variable>]); | $map = <array>; | $copy = $map; | $copy[] = 1; | ksort($map); | array_shift($map);
    | array_pop($map); | $bag->{'p' . <text>} = <text>; | $bag = new stdClass; | $twin = clone $box;
    | $box = new Box(<text>); | $f = function () use (<variable>) { return 'f'; }; | $f = fn() => <variable>;
    | $g = yields(<text>); | $alias = &<variable>; | unset($alias, $copy, $twin); | [$a, $b] = [<text>, <text>];
    | foreach ($map as $key => $value); | for ($i = 0; $i < 3; $i++) <variable> .= $i; | inside(<text>, <text>);
    | debug_zval_dump(<text>); | debug_zval_dump(<text>); | debug_zval_dump($a, $b, $c, $d);
    | debug_zval_dump(...array_keys($map), ...array_values($map), ...[0]);`,
};
const DEEPEST = 3;

function expand(sort, random, depth) {
  const given = PRODUCTIONS[sort === 'text' && depth > DEEPEST ? 'simple' : sort];
  const templates = Array.isArray(given) ? given : given.split(/\s+\|\s/);
  const pieces = templates[random(templates.length)].split(/<([a-z]+)>/);
  return { sort, parts: pieces.map((piece, at) => (at % 2 === 0 ? piece : expand(piece, random, depth + 1))) };
}

export function generateFragments(seed) {
  const random = randomSource(seed);
  const last = { sort: 'statement', parts: ['debug_zval_dump($a, $b, $c, $d, $box->plain, $box->typed);'] };
  return [...Array.from({ length: 8 + random(20) }, () => expand('statement', random, 0)), last];
}

export function withPrelude(statements) {
  return ['error_reporting(0);', PRELUDE, ...statements];
}
