<?php
// It chooses gmp, bcmath or plain PHP by the extensions that are loaded. All must give the same digits.
error_reporting(E_ALL & ~E_DEPRECATED);
require 'Brick/Math/autoload.php';

use Brick\Math\{BigDecimal, BigInteger, BigRational, RoundingMode};

echo BigDecimal::of('1234567890123456789.5')->dividedBy(7, 30, RoundingMode::HALF_UP)->sqrt(10), "\n";
echo BigInteger::of(2)->power(200)->modPow(65537, '1000000000000000000000007')->toBase(36), "\n";
echo BigRational::of('-22/7')->plus('0.125')->simplified(), "\n";
