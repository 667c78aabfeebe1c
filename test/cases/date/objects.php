<?php
class Stamp extends DateTimeImmutable implements JsonSerializable {
    public function __construct(private bool $precise, ?DateTimeZone $zone = null) { parent::__construct('2021-03-04 05:06:07.5', $zone); }
    public function __clone() { echo "cloned\n"; }
    public function __destruct() { echo "freed\n"; }
    public function jsonSerialize(): string { return $this->format($this->precise ? 'H:i:s.u' : 'H:i'); }
}
class Unfinished extends DateTime { public function __construct() {} }

$stamp = new Stamp(true, new DateTimeZone('+02:00'));
echo json_encode($stamp->setTime(1, 2)), "\n";
var_dump($stamp, unserialize(serialize($stamp)) == $stamp);

$date = new DateTime('2021-03-04 EDT');
$copy = clone $date;
var_dump($date->setISODate(2020, 53, 7) === $date, $date < $copy, $date == $copy, max($date, $copy) === $copy, get_object_vars($date));
print_r([$date, $date->getTimezone(), (array) DateTime::createFromTimestamp(-1.25), DateTimeImmutable::createFromMutable($copy)]);
echo serialize($date), "\n", var_export($date->getTimezone(), true), "\n";
echo DateTime::__set_state((array) $date)->setTimezone(new DateTimeZone('Asia/Tokyo'))->format(DATE_COOKIE), "\n";

$interval = new DateInterval('P1Y2W3DT4S');
$interval->d += 2;
$interval->h++;
$interval->invert = 1;
var_dump($interval, isset($interval->days), unserialize(serialize($date->diff($copy)))->days, DateInterval::createFromDateString('2 days ago')->d);

$period = new DatePeriod(new DateTimeImmutable('2021-01-31'), new DateInterval('P1M'), 2);
foreach ([$period, new DatePeriod($date, new DateInterval('P30D'), $copy, DatePeriod::EXCLUDE_START_DATE | DatePeriod::INCLUDE_END_DATE)] as $each) {
    echo json_encode($each), "\n";
    foreach ($each as $index => $day) {
        echo $index, ' ', $day::class, ' ', $day->format('Y-m-d'), "\n";
    }
    var_dump($each->getRecurrences(), $each->recurrences, $each->getEndDate()?->format('c'), iterator_count($each->getIterator()));
}

$mistakes = [fn () => new DateTime('soon'), fn () => new DateTimeZone('Mars/Base'), fn () => new DateInterval('1 day'), fn () => (new Unfinished)->format('c'),
    fn () => unserialize('O:8:"DateTime":0:{}'), fn () => $period->recurrences = 1, fn () => new DatePeriod($date, $interval, 0)];
foreach ($mistakes as $mistake) {
    try {
        $mistake();
    } catch (Throwable $e) {
        echo $e::class, ': ', $e->getMessage(), "\n";
    }
}
