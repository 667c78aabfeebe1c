<?php
require 'Doctrine/Common/Collections/autoload.php';

use Doctrine\Common\Collections\AbstractLazyCollection;
use Doctrine\Common\Collections\ArrayCollection;
use Doctrine\Common\Collections\Criteria;

final class Order
{
    public function __construct(public readonly string $id, private int $total, private ?string $coupon = null) {}
    public function getTotal(): int { return $this->total; }
    public function getCoupon(): ?string { return $this->coupon; }
    public function __destruct() { echo "freed $this->id\n"; }
}

final class LazyOrders extends AbstractLazyCollection
{
    protected function doInitialize(): void
    {
        echo "loading\n";
        $this->collection = new ArrayCollection([new Order('a1', 30), new Order('b2', 120, 'SPRING'), new Order('a3', 120), new Order('c4', 5, 'SPRUCE')]);
    }
}

$ids = fn ($orders) => json_encode($orders->map(fn (Order $order) => $order->id)->toArray());
$orders = new LazyOrders();
var_dump($orders->isInitialized(), count($orders));

$where = Criteria::expr();
$criteria = Criteria::create()->where($where->gte('total', 30))->orWhere($where->in('id', ['c4']))->orderBy(['total' => 'DESC', 'id' => 'ASC'])->setMaxResults(3);
$best = (new ArrayCollection($orders->toArray()))->matching($criteria);
[$plain, $discounted] = $orders->partition(fn ($key, Order $order) => $order->getCoupon() === null);
echo $ids($best), $ids($plain), $ids($discounted), ' ', $orders->reduce(fn ($sum, Order $order) => $sum + $order->getTotal(), 0), "\n";

$orders->removeElement($orders->last());
echo "removed, but still in a partition\n";
unset($discounted);
$orders[] = new Order('d5', 1);
foreach ($orders as $key => $order) {
    echo "$key => $order->id\n";
}
$orders->clear();
echo "cleared\n";
