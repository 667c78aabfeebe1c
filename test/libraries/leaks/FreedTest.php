<?php
final class FreedTest extends PHPUnit\Framework\TestCase
{
    private array $listeners = [];

    public function testFreed(): void
    {
        Dtor\assertFreed(WeakReference::create(new ArrayObject));
        $this->addToAssertionCount(1);
    }

    public function testKept(): void
    {
        $page = new ArrayObject;
        $this->listeners[] = static fn() => $page;
        $weak = WeakReference::create($page);
        unset($page);
        Dtor\assertFreed($weak);
    }
}
