<?php
// Prints kernel/php/runtime/php-names.json: what each extension of this PHP declares, several names to a line.

$names = [];
foreach (get_loaded_extensions() as $name) {
    $extension = new ReflectionExtension($name);
    $names[$name] = array_map(fn (array $list) => explode("\n", wordwrap(implode(' ', $list), 116)), [
        'function' => array_keys($extension->getFunctions()),
        'class' => $extension->getClassNames(),
        'constant' => array_keys($extension->getConstants()),
    ]);
}
uksort($names, strcasecmp(...));
echo json_encode($names, JSON_PRETTY_PRINT), "\n";
