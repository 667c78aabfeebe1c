<?php
// Prints the tz database that this PHP carries, in the form that kernel/php/stdlib/date/zone-table.ts reads.

/** By then every zone has settled into a yearly rule or a fixed offset. The weekdays repeat after 28 years. */
const SETTLED_YEARS = [2201, 2229];

function digits(int $number): string
{
    return ($number < 0 ? '-' : '') . base_convert((string) abs($number), 10, 36);
}

function typeOf(array $transition): string
{
    return "$transition[abbr] $transition[offset] " . (int) $transition['isdst'];
}

/** PHP lists a transition that starts a range once more if it comes from the yearly rule. */
function isFromRule(DateTimeZone $zone, int $time): bool
{
    return count($zone->getTransitions($time, $time)) > 1;
}

/** Each yearly change falls on the first such weekday on or after a fixed day. */
function yearlyChanges(DateTimeZone $zone): array
{
    [$start, $end] = array_map(fn($year) => gmmktime(0, 0, 0, 1, 1, $year), SETTLED_YEARS);
    $changes = [];
    foreach (array_slice($zone->getTransitions($start, $end), 1) as $transition) {
        $time = $transition['ts'];
        $change = [...array_map('intval', explode(' ', gmdate('n j w', $time))), $time % 86400];
        $changes[typeOf($transition)] = min($changes[typeOf($transition)] ?? $change, $change);
    }
    return $changes;
}

function historyOf(DateTimeZone $zone): string
{
    $transitions = $zone->getTransitions(PHP_INT_MIN, gmmktime(0, 0, 0, 1, 1, SETTLED_YEARS[0]));
    $rule = yearlyChanges($zone);
    $types = array_values(array_unique(array_map('typeOf', $transitions)));
    $numberOf = fn(string $type) => digits(array_search($type, $types));
    $steps = $changes = [];
    $previous = 0;
    foreach (array_slice($transitions, 1) as $transition) {
        if (isFromRule($zone, $transition['ts'])) break;
        $steps[] = $numberOf(typeOf($transition)) . digits($transition['ts'] - $previous);
        $previous = $transition['ts'];
    }
    foreach ($rule as $type => $change) $changes[] = implode(' ', [array_search($type, $types), ...$change]);
    return implode('|', [implode(',', $types), implode(' ', $steps), implode(',', $changes)]);
}

$current = DateTimeZone::listIdentifiers();
$zones = $owners = [];
foreach (DateTimeZone::listIdentifiers(DateTimeZone::ALL_WITH_BC) as $name) {
    // The constructor would read CET or EST as an abbreviation.
    date_default_timezone_set($name);
    $zone = (new DateTime)->getTimezone();
    $history = historyOf($zone);
    $owner = $owners[$history] ??= $name;
    ['country_code' => $country, 'latitude' => $latitude, 'longitude' => $longitude] = $location = $zone->getLocation();
    $zones[] = implode(';', [
        $name,
        (int) in_array($name, $current),
        $country,
        round(($latitude + 90) * 100000),
        round(($longitude + 180) * 100000),
        $owner === $name ? $history : $owner,
        $location['comments'],
    ]);
}

$abbreviations = [];
foreach (DateTimeZone::listAbbreviations() as $name => $uses) {
    $describe = fn($use) => "$use[offset] " . (int) $use['dst'] . " $use[timezone_id]";
    $abbreviations[] = "$name;" . implode(',', array_map($describe, $uses));
}

$usualZones = [];
for ($offset = -14 * 3600; $offset <= 14 * 3600; $offset += 60) {
    foreach ([0, 1] as $isSummer) {
        $name = timezone_name_from_abbr('', $offset, $isSummer);
        if ($name !== false) $usualZones[] = "$offset $isSummer;$name";
    }
}

$version = timezone_version_get();
$flags = JSON_PRETTY_PRINT | JSON_UNESCAPED_SLASHES | JSON_THROW_ON_ERROR;
echo json_encode(compact('version', 'zones', 'abbreviations', 'usualZones'), $flags), "\n";
