<?php
$loader = require __DIR__ . '/vendor/autoload.php';

var_dump($loader::class, $loader->isClassMapAuthoritative(), class_exists(Shop\Billing\Invoice::class, false), class_exists('Shop\Absent'));
$invoice = new Shop\Billing\Invoice(new Example\Pool\Connection(), 123456);
echo Composer\InstalledVersions::getPrettyVersion('example/pool'), ' ', count(spl_autoload_functions()), "\n";
print_r(str_replace(__DIR__, '', get_included_files()));
var_dump($invoice);
