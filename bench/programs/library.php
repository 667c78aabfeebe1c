<?php
// Real libraries: an event dispatcher that feeds Monolog, and a Twig template.
error_reporting(E_ALL & ~E_DEPRECATED);
require 'Monolog/autoload.php';
require 'Symfony/Component/EventDispatcher/autoload.php';
require 'Twig/autoload.php';

use Symfony\Component\EventDispatcher\EventDispatcher;
use Symfony\Component\EventDispatcher\GenericEvent;

$stream = fopen('php://memory', 'w+');
$handler = new Monolog\Handler\StreamHandler($stream);
$handler->setFormatter(new Monolog\Formatter\LineFormatter("%channel%.%level_name%: %message% %context%\n"));
$logger = new Monolog\Logger('shop', [$handler], [new Monolog\Processor\PsrLogMessageProcessor()]);
$dispatcher = new EventDispatcher();
$dispatcher->addListener('order', fn (GenericEvent $event) => $event['total'] = $event['price'] * $event['count'], 10);
$dispatcher->addListener('order', fn (GenericEvent $event) => $logger->info('Order {id} placed', $event->getArguments()));
$twig = new Twig\Environment(new Twig\Loader\ArrayLoader([
    'orders' => '{% for order in orders %}<li class="{{ loop.index is odd ? "odd" : "even" }}">{{ order.name|title }}: {{ order.total|number_format(2) }}</li>{% endfor %}',
]));

$bytes = 0;
for ($page = 0; $page < ($argv[1] ?? 1000); $page++) {
    $orders = [];
    for ($i = 0; $i < 50; $i++) {
        $event = new GenericEvent(null, ['id' => $page * 50 + $i, 'name' => "item <$i>", 'price' => $i * 1.25, 'count' => $i % 4]);
        $orders[] = $dispatcher->dispatch($event, 'order')->getArguments();
    }
    $bytes += strlen($twig->render('orders', ['orders' => $orders]));
}
echo $bytes, ' ', ftell($stream), "\n";
