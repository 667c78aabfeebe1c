<?php
// Prints every built-in function and public method as JSON, with its parameters.

function sweep_describe(ReflectionFunctionAbstract $function): array
{
    $parameters = array_map(fn (ReflectionParameter $parameter) => [
        'name' => $parameter->name,
        'types' => explode('|', ltrim((string) $parameter->getType(), '?')),
        'isOptional' => $parameter->isOptional(),
        'isVariadic' => $parameter->isVariadic(),
        'isByReference' => $parameter->isPassedByReference(),
    ], $function->getParameters());
    return ['name' => $function->name, 'parameters' => $parameters];
}

$all = array_map(fn ($name) => sweep_describe(new ReflectionFunction($name)), get_defined_functions()['internal']);
foreach (get_declared_classes() as $class) {
    foreach ((new ReflectionClass($class))->getMethods(ReflectionMethod::IS_PUBLIC) as $method) {
        if ($method->class !== $class || $method->isAbstract()) continue;
        $all[] = ['owner' => $class, 'isStatic' => $method->isStatic()] + sweep_describe($method);
    }
}
echo json_encode($all);
