<?php
require 'Symfony/Component/Yaml/autoload.php';

use Symfony\Component\Yaml\Exception\ParseException;
use Symfony\Component\Yaml\Yaml;

$config = Yaml::parse(<<<'YAML'
    # Services
    defaults: &defaults
      retries: 3
      ratio: 1.5e3
      mask: 0o17
      enabled: true
      nothing: ~
    services:
      mailer:
        <<: *defaults
        hosts: [alpha, "be\tta \u00e9", 'it''s', {port: 0x19}]
        since: 2021-03-04T05:06:07+01:00
        level: !php/const E_WARNING
        key: !!binary aGVsbG8=
      queue:
        - name: first
          script: |
            echo one
              echo two
        - name: second
          summary: >-
            folded over
            two lines
        - !custom {a: 1}
    YAML, Yaml::PARSE_CONSTANT | Yaml::PARSE_DATETIME | Yaml::PARSE_CUSTOM_TAGS);

print_r($config);
echo Yaml::dump($config, 4, 2, Yaml::DUMP_MULTI_LINE_LITERAL_BLOCK), Yaml::dump(['007', 'null', "\xff", 1.0, -INF, 'a: b', []], 0), "\n";
echo json_encode(Yaml::parse("a: {b: [1, {c: 2}]}", Yaml::PARSE_OBJECT_FOR_MAP)), "\n";

foreach (["a: 1\na: 2", "a: [1, 2", "a:\n\tb: 1", 'a: *nowhere'] as $broken) {
    try {
        Yaml::parse($broken);
    } catch (ParseException $e) {
        echo $e->getMessage(), "\n";
    }
}
