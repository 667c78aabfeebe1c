<?php
$db = new PDO('sqlite::memory:');
var_dump($db->getAttribute(PDO::ATTR_ERRMODE), $db->query('select 1, 2.0, null')->fetch(PDO::FETCH_NUM));
$db->exec('begin');
var_dump($db->inTransaction(), class_exists('Pdo\Sqlite'), method_exists('PDO', 'connect'));
var_dump($db->sqliteCreateFunction('f', 'strlen'));
