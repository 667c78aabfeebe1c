<?php
// Short-lived objects with destructors, and trees that are built and dropped.
final class Handle {
    public static int $open = 0;
    public static int $closed = 0;
    public function __construct(public readonly int $id) { self::$open++; }
    public function __destruct() { self::$closed++; }
}
final class Node {
    public function __construct(public ?Node $left, public ?Node $right) {}
    public function size(): int { return $this->left === null ? 1 : 1 + $this->left->size() + $this->right->size(); }
}

function tree(int $depth): Node {
    return $depth === 0 ? new Node(null, null) : new Node(tree($depth - 1), tree($depth - 1));
}
function useHandle(int $id): int {
    $handle = new Handle($id);
    return $handle->id & 3;
}

$total = 0;
for ($i = 0; $i < 2_500_000; $i++) $total += useHandle($i);
for ($i = 0; $i < 600; $i++) $total += tree(11)->size();
echo $total, ' ', Handle::$open, ' ', Handle::$closed, "\n";
