<?php
function show(Closure $make) {
    try {
        foreach ($make() as $key => $value) echo json_encode($key), '=', json_encode($value), ' ';
    } catch (Throwable $e) {
        echo $e::class, ': ', $e->getMessage();
    }
    echo "\n";
}
function letters() { return new ArrayIterator(['a', 'b', 'c']); }
function tree() { return new RecursiveArrayIterator(['x' => 1, 'y' => ['z' => [2], 'empty' => []], 3]); }
show(fn() => new LimitIterator(new InfiniteIterator(letters()), 2, 4));
show(fn() => new LimitIterator(letters(), 5));
show(fn() => new NoRewindIterator((function () { yield 1; yield 2; })()));
show(fn() => new CallbackFilterIterator(letters(), fn($value, $key) => $key !== 1));
show(fn() => new RegexIterator(letters(), '/[ac]/', RegexIterator::GET_MATCH));
show(function () {
    $all = new AppendIterator;
    foreach ([letters(), new EmptyIterator, (function () { yield 'k' => 'v'; })()] as $part) $all->append($part);
    return $all;
});
show(function () {
    $both = new MultipleIterator(MultipleIterator::MIT_KEYS_ASSOC);
    $both->attachIterator(letters(), 'letter');
    $both->attachIterator(new ArrayIterator([1]), 'number');
    return $both;
});
foreach ([0, 1, 2] as $mode) show(fn() => new RecursiveIteratorIterator(tree(), $mode));
show(fn() => new RecursiveIteratorIterator(new ParentIterator(tree()), RecursiveIteratorIterator::SELF_FIRST));
show(fn() => new RecursiveIteratorIterator(letters()));
show(fn() => new class extends IteratorIterator { function __construct() {} });
foreach (new RecursiveTreeIterator(tree()) as $key => $line) echo "$line ($key)\n";

$caching = new CachingIterator(letters(), CachingIterator::FULL_CACHE | CachingIterator::CALL_TOSTRING);
foreach ($caching as $_) echo $caching, $caching->hasNext() ? ', ' : "\n";
echo json_encode($caching->getCache()), "\n";

class Nested extends RecursiveIteratorIterator {
    function beginIteration(): void { echo '<'; }
    function endIteration(): void { echo '>'; }
    function beginChildren(): void { echo '(', $this->getDepth(), ' '; }
    function endChildren(): void { echo $this->getDepth(), ')'; }
}
show(fn() => new Nested(tree()));
var_dump(iterator_count(letters()), iterator_apply(letters(), fn($go) => $go, [false]), (new IteratorIterator(letters()))->getInnerIterator()->count());
