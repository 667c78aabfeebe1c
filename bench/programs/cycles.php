<?php
// Parents and children that hold each other, left for the cycle collector.
final class Element {
    public ?Element $parent = null;
    public array $children = [];
    public function append(Element $child): void {
        $child->parent = $this;
        $this->children[] = $child;
    }
}

function document(int $width): int {
    $root = new Element();
    for ($i = 0; $i < $width; $i++) $root->append(new Element());
    return count($root->children);
}

$total = 0;
for ($i = 0; $i < 900_000; $i++) $total += document(1 + $i % 6);
echo $total, ' ', gc_status()['runs'], ' ', gc_status()['collected'], "\n";
