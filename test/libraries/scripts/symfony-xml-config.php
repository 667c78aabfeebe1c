<?php
// Symfony's container reads its services from XML, which it checks against its schema.
error_reporting(E_ALL & ~E_DEPRECATED);
require 'Symfony/Component/Config/autoload.php';
require 'Symfony/Component/DependencyInjection/autoload.php';

use Symfony\Component\Config\FileLocator;
use Symfony\Component\DependencyInjection\{ContainerBuilder, Dumper\XmlDumper, Loader\XmlFileLoader};

function load(string $services): ContainerBuilder
{
    $file = tempnam(sys_get_temp_dir(), 'services');
    file_put_contents($file, "<container xmlns='http://symfony.com/schema/dic/services'>
        <parameters><parameter key='size'>3</parameter></parameters>
        <services>$services</services></container>");
    try {
        (new XmlFileLoader($container = new ContainerBuilder, new FileLocator))->load($file);
        return $container;
    } finally {
        unlink($file);
    }
}

$container = load('<service id="list" class="SplFixedArray" public="true"><argument>%size%</argument></service>');
echo (new XmlDumper($container))->dump();
$container->compile();
var_dump($container->get('list')->getSize());
try {
    load('<service id="list" colour="red"/>');
} catch (InvalidArgumentException $error) {
    echo str_replace(getcwd(), '.', $error->getPrevious()->getMessage()), "\n";
}
