<?xml version="1.0" encoding="UTF-8"?>
<phpunit bootstrap="src/Basket.php" cacheResult="false" colors="false" noSuchOption="true">
  <testsuites>
    <testsuite name="basket">
      <directory>tests</directory>
    </testsuite>
  </testsuites>
  <php>
    <const name="CURRENCY" value="EUR"/>
  </php>
  <logging>
    <junit outputFile="report.xml"/>
  </logging>
</phpunit>
