<?php
$source = <<<'PHP'
<h1><?= $title ?></h1>
<?php declare(strict_types=1); namespace A\B; use C\{D, E as F};
/** Doc */ #[Attr] final readonly class G extends \H implements namespace\I { // note
    public private(set) int $j = 0x1F + 1_000 + 9223372036854775808 + 1.5e3;
    const NEW = self::class; function list(&$k, ...$l): static { yield from $k?->print(array: 1) ?? (int) $l <=> 1 |> f(...); }
}
echo "a $b[0] $c[d] {$e->f} ${g} $h->i", 'j', `k`, <<<TEXT
    l $m
    TEXT;
$n &= $o & 1 <> 2 and __LINE__; die; /* end */
__halt_compiler(); data ?> more
PHP;
foreach (token_get_all($source) as $token) echo is_array($token) ? token_name($token[0]) . "@$token[2]" . json_encode($token[1]) : $token, ' ';
echo "\n";
foreach (PhpToken::tokenize($source, TOKEN_PARSE) as $token) if ($token->is(T_STRING)) echo "$token:$token->pos ";
$token = new PhpToken(ord(';'), ';');
var_dump($token, $token->getTokenName(), $token->is([T_ECHO, ';']), $token->isIgnorable(), token_name(1), token_get_all("<?php 'open \1"));
try { token_get_all('<?php if', TOKEN_PARSE); } catch (ParseError $e) { echo $e->getMessage(), "\n"; }
highlight_string(strstr($source, '__halt', true));
file_put_contents($file = tempnam(sys_get_temp_dir(), 'php'), strstr($source, '__halt', true));
echo "\n", php_strip_whitespace($file), "\n";
unlink($file);
