<?php
$texts = <<<'TEXT'
now|today|noon|tomorrow|yesterday noon|noon tomorrow|11:00 tomorrow|tomorrow 11:00|midnight +1 day|+1 week 2 days 4 hours 2 seconds|-3 months|+1 month
3 days ago|2 weeks ago 10:00|next month|last year|this week|next week|monday this week|sunday this week|next week friday|monday|sun|next sunday|last sunday
this friday|14:00 friday|friday 14:00|14:00 next friday|second monday|+2 tuesday|monday ago|first day of next month|last day of february 2024|last day of
first monday of next month|last friday of 2021-05|third wed of|10:00 first sunday of january|+3 weekdays|-7 weekdays|0 weekdays|next weekday|+10 weekdays
2021-03-04|2021-03-04 05:06|2021-03-04T05:06:07Z|2021-03-04T05:06:07.123456+02:00|2021-03-04 05:06:07 America/New_York|2021-02-30|2021-3|21-3-4|-0044-03-15
3/4|3/4/2021|2021/3/4|4.3.2021|4-3-2021|4.3.21|20210304|20210304T050607|2021W05|2021-W05-3|2021.063|2021:03:04 05:06:07|10/Oct/2000:13:55:36 -0700
March|March 2021|2021 March|4 March|March 4th|March 4, 2021|4th March 2021 5pm|4-Mar-21|Mar 4 17:30|May-09-78|14 III 1879|Thu, 04 Mar 2021 05:06:07 GMT
Thu Mar 4 05:06:07 2021|Thursday, 04-Mar-2021 05:06:07 EST|5am|12 a.m.|12:30:15 pm|24:00|t0506|0506|050607|1999|10:00 +0530|10:00 CEST|back of 7pm|front of 7
@86400|@-1.5|@0 +1 day|+1500 msec|+90 min|2021-03-14 02:30|2021-11-07 01:30|2021-03-13 12:00 +24 hours|2021-03-13 12:00 +1 day|UTC| 
rubbish|2021-13-01|25:00|10:00 11:00|2021-01-01 2021-01-02|next|1 fortnightly|13/13/2021
TEXT;
foreach (['UTC' => '2021-01-31 15:16:17.5', 'America/New_York' => '2021-11-03 09:10:11'] as $zone => $start) {
    date_default_timezone_set($zone);
    $base = new DateTimeImmutable($start);
    foreach (preg_split('/[|\n]/', $texts) as $text) {
        $timestamp = strtotime($text, $base->getTimestamp());
        try {
            $modified = $base->modify($text)->format('Y-m-d H:i:s.v P');
        } catch (DateMalformedStringException $e) {
            $modified = strstr($e->getMessage(), 'at position');
        }
        echo "$text: ", $timestamp === false ? 'false' : date('D c', $timestamp), " / $modified\n";
    }
}
$formats = [['Y-m-d H:i:s.u P', '2021-03-04 05:06:07.25 +01:00'], ['!d/m/y', '4/3/69'], ['D, j M Y g:i A|', 'Fri, 4 Mar 2021 12:06 AM'], ['U.u', '86400.5'],
    ['Y z|', '2020 365'], ['Y-m-d\TH e', '2021-03-04T05 Asia/Tokyo'], ['!Y-m-d+', '2021-02-30 x'], ['!jS F * Y', '1st May of 2020'], ['Y-m-d', '2021-03'], ['!Y', '2021x']];
foreach ($formats as [$format, $text]) {
    echo json_encode([DateTime::createFromFormat($format, $text), DateTime::getLastErrors()]), "\n";
}
