// The attribute classes that the engine knows. The number in each #[Attribute] is its set of targets.
import { newArray } from '../../heap/elements.ts';
import { getProperty, setProperty } from '../../runtime/objects/properties.ts';
import { builtinClass } from '../declare.ts';

function declareMarker(name: string, targets: number): void {
  builtinClass(`#[Attribute(${targets})] final class ${name}`)
    .strictProperties()
    .method('public function __construct()', () => null);
}

builtinClass('#[Attribute(1)] final class Attribute')
  .members(`
    const int TARGET_CLASS = 1;
    const int TARGET_FUNCTION = 2;
    const int TARGET_METHOD = 4;
    const int TARGET_PROPERTY = 8;
    const int TARGET_CLASS_CONSTANT = 16;
    const int TARGET_PARAMETER = 32;
    const int TARGET_CONSTANT = 64;
    const int TARGET_ALL = 127;
    const int IS_REPEATABLE = 128;
    public int $flags;`)
  .method('public function __construct(int $flags = Attribute::TARGET_ALL)', (self, flags) => {
    setProperty(self, 'flags', flags, self.cls);
  });

declareMarker('ReturnTypeWillChange', 4);
declareMarker('AllowDynamicProperties', 1);
declareMarker('SensitiveParameter', 32);

builtinClass('final class SensitiveParameterValue')
  .strictProperties()
  .notSerializable()
  .members('private readonly mixed $value;')
  .handlers({ propertiesFor: () => newArray() })
  .method('public function __construct(mixed $value)', (self, value) => {
    setProperty(self, 'value', value, self.cls);
  })
  .method('public function getValue(): mixed', (self) => getProperty(self, 'value', self.cls))
  .method('public function __debugInfo(): array', () => newArray());

declareMarker('Override', 12);

builtinClass('#[Attribute(87)] final class Deprecated')
  .strictProperties()
  .members('public readonly ?string $message; public readonly ?string $since;')
  .method('public function __construct(?string $message = null, ?string $since = null)', (self, message, since) => {
    setProperty(self, 'message', message, self.cls);
    setProperty(self, 'since', since, self.cls);
  });

builtinClass('#[Attribute(6)] final class NoDiscard')
  .strictProperties()
  .members('public readonly ?string $message;')
  .method('public function __construct(?string $message = null)', (self, message) => {
    setProperty(self, 'message', message, self.cls);
  });

builtinClass('#[Attribute(127)] final class DelayedTargetValidation').strictProperties();
