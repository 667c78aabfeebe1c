<?php
foreach (['UTC', 'Europe/Berlin', 'America/Los_Angeles', 'Asia/Kolkata', 'Australia/Sydney', 'America/Sao_Paulo'] as $zone) {
    date_default_timezone_set($zone);
    foreach ([86400 * 400, 951782400, 1609459199, 1626000000] as $timestamp) {
        echo date('d D j l N S w z W o F m M n t L y Y x X a A B g G h H i s u v e I O P p T Z c r U \Y', $timestamp), "\n";
    }
    echo mktime(25, 0, 0, 14, 31, 99), ' ', gmmktime(0, 0, 0, 1, 0, 2000), ' ', gmdate('H T e', 0), ' ', idate('z', 1626000000), "\n";
}
echo json_encode([getdate(1626000000), localtime(1626000000, true), checkdate(2, 29, 1900), checkdate(2, 29, 2000), gmdate('c x', -99999999999), gmdate('c x', 999999999999)]), "\n";

$dates = ['2020-01-31', '2020-03-01', '2020-03-29 01:30', '2020-03-29 03:30', '2020-03-30 01:00', '2020-10-24 12:00', '2020-10-25 11:30', '2021-02-28 23:59:59.5', '2019-12-31 UTC'];
$berlin = new DateTimeZone('Europe/Berlin');
foreach ($dates as $from) {
    foreach ($dates as $to) {
        echo date_diff(new DateTime($from, $berlin), new DateTime($to, $berlin))->format('%R%y-%m-%d %H:%I:%S.%f %a | ');
    }
    $date = new DateTimeImmutable($from, $berlin);
    echo "\n", $date->add(new DateInterval('P1M1DT1H'))->format('c '), $date->sub(new DateInterval('P1WT90M'))->format('c'), "\n";
}
foreach ([-12345, -100, -1, 0, 5, 100, 9999, 10000, 123456] as $year) echo (new DateTime('2020-03-04 05:06:07.000089'))->setDate($year, 1, 2)->format('Y y u v'), "\n";
foreach ([-12345, -100, -50, -1, 5, 2021] as $year) echo @strftime('%y %g %D %x', (new DateTime('2020-03-04'))->setDate($year, 1, 2)->getTimestamp()), "\n";
