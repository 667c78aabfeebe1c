<?php
final class BasketTest extends PHPUnit\Framework\TestCase
{
    /**
     * @testWith [[], 0]
     *           [[2, 3], 5]
     */
    public function testTotal(array $prices, int $total): void
    {
        $this->assertSame($total, (new Basket($prices))->total());
    }

    public function testXml(): void
    {
        $expected = '<basket currency="EUR"> <item>2</item> </basket>';
        $this->assertXmlStringEqualsXmlString($expected, (new Basket([2]))->toXml());
    }

    public function testXmlThatDiffers(): void
    {
        $this->assertXmlStringEqualsXmlString('<basket><item>1</item></basket>', (new Basket([2]))->toXml());
    }

    public function testSkipped(): void
    {
        $this->markTestSkipped('not today');
    }
}
