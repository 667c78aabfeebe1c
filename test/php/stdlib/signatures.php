<?php
// Prints, one to a line, what Reflection says of the built-ins that $names lists. Runs on dtor and on real PHP.

error_reporting(E_ALL & ~E_DEPRECATED);

function shown(mixed $value): string
{
    return is_resource($value) ? 'resource' : strtr(var_export($value, true), "\r\n", '  ');
}

function attributes(Reflector $target): string
{
    $each = fn (ReflectionAttribute $attribute) => "#[{$attribute->getName()} " . json_encode($attribute->getArguments()) . '] ';
    return implode('', array_map($each, $target->getAttributes()));
}

function modifiers(Reflector $member): string
{
    return implode(' ', Reflection::getModifierNames($member->getModifiers()));
}

function parameter(ReflectionParameter $parameter): string
{
    $passing = $parameter->isPassedByReference() ? ($parameter->canBePassedByValue() ? '&?' : '&') : '';
    $default = $parameter->isDefaultValueAvailable() ? shown($parameter->getDefaultValue()) : 'UNKNOWN';
    return ltrim("{$parameter->getType()} ") . $passing . ($parameter->isVariadic() ? '...' : '') . "\$$parameter->name"
        . ($parameter->isOptional() && !$parameter->isVariadic() ? " = $default" : '');
}

function signature(ReflectionFunctionAbstract $function): string
{
    $parameters = implode(', ', array_map(parameter(...), $function->getParameters()));
    $returns = $function->hasTentativeReturnType() ? "~{$function->getTentativeReturnType()}" : $function->getReturnType();
    return attributes($function) . ($function->returnsReference() ? '&' : '') . "$function->name($parameters): $returns";
}

function describeClass(ReflectionClass $class): Generator
{
    $interfaces = $class->getInterfaceNames();
    sort($interfaces);
    $kind = $class->isInterface() ? 'interface' : ($class->isEnum() ? 'enum' : 'class');
    $parent = $class->getParentClass() ? $class->getParentClass()->name : '';
    yield '' => attributes($class) . modifiers($class) . " $kind $class->name extends $parent implements " . implode(', ', $interfaces);
    $own = fn (array $members) => array_filter($members, fn ($member) => $member->class === $class->name);
    foreach ($own($class->getReflectionConstants()) as $constant) {
        // A driver that dtor lacks adds these to PDO.
        if (str_starts_with($constant->name, 'PGSQL_')) continue;
        yield $constant->name => attributes($constant) . modifiers($constant) . " {$constant->getType()} = " . shown($constant->getValue());
    }
    foreach ($own($class->getProperties()) as $property) {
        $default = $property->hasDefaultValue() ? ' = ' . shown($property->getDefaultValue()) : '';
        yield "\$$property->name" => modifiers($property) . " {$property->getType()}$default";
    }
    foreach ($own($class->getMethods()) as $method) {
        yield "$method->name()" => modifiers($method) . ' ' . signature($method);
    }
}

foreach (array_filter($names['functions'], 'function_exists') as $name) {
    echo "$name()\t", signature(new ReflectionFunction($name)), "\n";
}
foreach (array_filter($names['classes'], fn ($name) => class_exists($name) || interface_exists($name)) as $name) {
    foreach (describeClass(new ReflectionClass($name)) as $member => $description) {
        echo "$name::$member\t$description\n";
    }
}
foreach (array_filter($names['constants'], 'defined') as $name) {
    echo "$name\t", (new ReflectionConstant($name))->isDeprecated() ? 'deprecated ' : '', shown(constant($name)), "\n";
}
