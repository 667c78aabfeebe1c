<?php
foreach (['<', 'lt', '<=', 'le', '>', 'gt', '>=', 'ge', '==', '=', 'eq', '!=', '<>', 'ne', '', 'l', 'n', '===', 'EQ'] as $operator) {
    try {
        $results = array_map(fn ($version) => version_compare($version, '2', $operator), ['1', '2', '3']);
        echo "'$operator' ", json_encode($results), "\n";
    } catch (ValueError $error) {
        echo "'$operator' ", $error->getMessage(), "\n";
    }
}
