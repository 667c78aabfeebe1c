<?php
#[Attribute(Attribute::TARGET_METHOD | Attribute::IS_REPEATABLE)]
class Route { function __construct(public string $path, public array $verbs = ['GET']) {} }

#[Route('/')]
class Pages {
    private const BASE = '/pages';
    #[Route(self::BASE), Route('/p', verbs: ['POST']), Unknown]
    function list(?iterable $a, (Countable&Traversable)|false|null $b, int|string $c = self::BASE): static {}
}
$method = new ReflectionMethod('Pages', 'list');
foreach ([...$method->getAttributes(), ...(new ReflectionClass('Pages'))->getAttributes()] as $attribute) {
    try {
        var_dump($attribute->isRepeated(), $attribute->getArguments(), $attribute->newInstance());
    } catch (Error $error) {
        echo $error->getMessage(), "\n";
    }
}
foreach ($method->getParameters() as $parameter) {
    $type = $parameter->getType();
    echo get_class($type), " $type: ", $type instanceof ReflectionNamedType ? $type->getName() : implode(', ', $type->getTypes()), "\n";
}
var_dump($parameter->getDefaultValueConstantName(), $parameter->getDefaultValue(), $method->getReturnType()->isBuiltin());
