import { hasAttribute } from '../../runtime/classes/attributes.ts';
import { asReturned } from '../../runtime/natives/string-results.ts';
import type { GlobalConstant } from '../../runtime/request.ts';
import { findConstant } from '../../runtime/symbols/lookup.ts';
import { unqualified } from '../../runtime/symbols/names.ts';
import { typeName } from '../../values/type-names.ts';
import { reflectAttributes } from './attribute.ts';
import { constantValueText } from './class-text.ts';
import { extensionOfConstant, reflectExtension } from './extensions.ts';
import { bind, namespaceOf, reflectionError, reflectorClass, subjectOf } from './reflected.ts';

const KEYWORDS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
]);
const constantOf = subjectOf<GlobalConstant>;

function constantNamed(name: string): GlobalConstant | null {
  const value = KEYWORDS.get(name.toLowerCase());
  return value === undefined ? findConstant(name) : { name: name.toUpperCase(), value, file: null, attributes: [] };
}

export function constantText({ name, value, file, attributes }: GlobalConstant): string {
  const tags = [
    ...(file === null ? ['persistent'] : []),
    ...(hasAttribute(attributes, 'deprecated') ? ['deprecated'] : []),
  ];
  const prefix = tags.length === 0 ? '' : `<${tags.join(', ')}> `;
  return `Constant [ ${prefix}${typeName(value)} ${name} ] { ${constantValueText(value)} }\n`;
}

reflectorClass('class ReflectionConstant implements Reflector')
  .strictProperties()
  .members('public string $name;')
  .method('public function __construct(string $name)', (self, name) => {
    const constant = constantNamed(name);
    if (constant === null) throw reflectionError(`Constant "${name}" does not exist`);
    bind(self, constant, { name });
  })
  .method('public function getName(): string', (self) => constantOf(self).name, { result: asReturned })
  .method('public function getNamespaceName(): string', (self) => namespaceOf(constantOf(self).name))
  .method('public function getShortName(): string', (self) => unqualified(constantOf(self).name))
  .method('public function getValue(): mixed', (self) => constantOf(self).value)
  .method('public function isDeprecated(): bool', (self) => hasAttribute(constantOf(self).attributes, 'deprecated'))
  .method('public function getFileName(): string|false', (self) => constantOf(self).file ?? false)
  .method('public function getExtension(): ?ReflectionExtension', (self) =>
    reflectExtension(extensionOfConstant(constantOf(self))),
  )
  .method('public function getExtensionName(): string|false', (self) => extensionOfConstant(constantOf(self)) ?? false)
  .method('public function __toString(): string', (self) => constantText(constantOf(self)))
  .method('public function getAttributes(?string $name = null, int $flags = 0): array', (self, name, flags) =>
    reflectAttributes(constantOf(self).attributes, 'constant', null, name, flags),
  );
