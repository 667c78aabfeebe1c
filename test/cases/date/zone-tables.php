<?php
// Only dates long past, and rules that no country has announced an end to, as the tz database keeps changing.
function show(callable $ask): void {
    try { echo json_encode($ask(), JSON_UNESCAPED_SLASHES), "\n"; } catch (Throwable $e) { echo $e->getMessage(), "\n"; }
}
$paris = new DateTimeZone('europe/paris');
show(fn() => $paris->getLocation());
show(fn() => timezone_location_get(new DateTimeZone('America/Argentina/Salta')));
show(fn() => array_slice($paris->getTransitions(), 0, 3));
show(fn() => array_slice($paris->getTransitions(), -1));
foreach ([[1711846800, 1729990800], [354675600, 370400400], [-9000000000, -8000000000], [5, 1], [2 ** 40, 2 ** 40 + 2 ** 25]] as [$start, $end]) {
    show(fn() => timezone_transitions_get($paris, $start, $end));
}
foreach (['UTC', 'utc', 'uct', 'CET', 'EST5EDT', 'US/Eastern', 'Etc/GMT+2', 'z', 'GMT', 'Zulu', 'ahdt', 'lmt', 'ChST', 'SystemV/AST4'] as $name) {
    show(fn() => [$zone = new DateTimeZone($name), $zone->getLocation(), ($zone->getTransitions() ?: [0])[0], date_create('2020-01-01', $zone)->format('e T p I')]);
}
foreach (['Europe/Dublin', 'Africa/Casablanca', 'Australia/Lord_Howe', 'America/Santiago', 'Asia/Kolkata'] as $name) {
    date_default_timezone_set($name);
    foreach ([-3000000000, -800000000, 1705000000, 1720000000] as $time) echo date('c T I', $time), "\n";
}

$abbreviations = DateTimeZone::listAbbreviations();
show(fn() => [$abbreviations['z'], $abbreviations['acdt'][0], $abbreviations === timezone_abbreviations_list()]);
foreach ([['gmt'], ['z'], ['CEST'], ['a', 3600, 0], ['', 3600], ['', 3600, 0], ['', 3600, 1], ['', 3601, 0], ['ist'], ['ist', 19800], ['nope', -18000, 0]] as $arguments) {
    show(fn() => timezone_name_from_abbr(...$arguments));
}
show(fn() => timezone_identifiers_list(DateTimeZone::PER_COUNTRY, 'NZ'));
show(fn() => DateTimeZone::listIdentifiers(DateTimeZone::PER_COUNTRY));
show(fn() => DateTimeZone::listIdentifiers(DateTimeZone::ARCTIC | DateTimeZone::UTC));
show(fn() => array_map(fn($group) => in_array('Asia/Calcutta', timezone_identifiers_list($group)), [DateTimeZone::ALL, DateTimeZone::ALL_WITH_BC]));
