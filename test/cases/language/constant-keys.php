<?php
// One place in the code meets the same key at other positions, removed, behind a reference, and in arrays that share their keys.
function touchName(array $row): array {
    echo $row['name'] ?? 'none', ' ', (int) isset($row['name']), ' ', (int) empty($row['name']), ' ';
    $row['name'] = ($row['name'] ?? '') . '!';
    $row['name'] .= '?';
    ['name' => $name] = $row;
    echo $name, ' ', json_encode($row), "\n";
    return $row;
}

$shared = 'ref';
$removed = ['name' => 'gone', 'id' => 1];
unset($removed['name']);
$again = $removed + ['name' => 'again'];
$wide = array_combine(range('a', 'm'), range(1, 13));
$rows = [['name' => 'first', 'id' => 1], $removed, $again, ['id' => 2, 'name' => null], [1, 2], [], ['name' => &$shared], $wide, $wide + ['name' => 'last']];
foreach ($rows as $row) touchName(touchName($row));
echo $shared, ' ', json_encode($rows), "\n";

$made = [];
for ($i = 0; $i < 3; $i++) $made[] = ['a' => $i, 'b' => $i];
unset($made[0]['a']);
$made[1]['c'] = 9;
$made[0]['a'] = 5;
echo json_encode($made), "\n";
