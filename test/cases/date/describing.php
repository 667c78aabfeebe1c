<?php
error_reporting(E_ALL & ~E_DEPRECATED);
foreach (['2021-02-03 10:00:01.5 +1 week CEST', 'last day of +3 weekdays +02:00', 'Europe/Paris', 'monday', 'May 2020', '10 nowhere'] as $text) {
    echo json_encode(date_parse($text)), "\n";
}
echo json_encode([date_parse_from_format('Y-m-d', '2021-03-04'), date_parse_from_format('H:i', '25:00')]), "\n";
echo strftime('%a %A %b %B %c %C %d %D %e %F %g %G %H %I %j %k %l %m %M %p %P %r %R %s %S %T %u %U %V %w %W %x %y %z %Z %% %q %-d', 1609664400), "\n";
echo gmstrftime('%Z'), "\n";
foreach (['R2/2012-07-01T00:00:00Z/P7D', '2012-07-01T00:00:00Z/P7D/2012-07-20T00:00:00Z', 'R2/P7D', '2012-07-01T00:00:00Z/P7D', 'x'] as $text) {
    try {
        foreach (DatePeriod::createFromISO8601String($text) as $key => $date) echo "$key ", $date::class, $date->format(' c e'), "\n";
    } catch (DateMalformedPeriodStringException $e) {
        echo $e->getMessage(), "\n";
    }
}
