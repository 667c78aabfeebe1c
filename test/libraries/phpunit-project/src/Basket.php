<?php
final class Basket
{
    public function __construct(private array $prices) {}

    public function total(): int
    {
        return array_sum($this->prices);
    }

    public function toXml(): string
    {
        $xml = new SimpleXMLElement('<basket/>');
        $xml['currency'] = CURRENCY;
        foreach ($this->prices as $price) $xml->item[] = $price;
        return $xml->asXML();
    }
}
