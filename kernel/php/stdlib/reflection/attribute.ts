import { listOf, newArray, push, put } from '../../heap/elements.ts';
import { pooled } from '../../heap/pool.ts';
import type { AttributeInfo } from '../../runtime/calls/function.ts';
import { ATTRIBUTE_TARGETS, type AttributeTarget } from '../../runtime/classes/attributes.ts';
import type { PhpClass } from '../../runtime/classes/class.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { asReturned } from '../../runtime/natives/string-results.ts';
import { constructorFor, newObject } from '../../runtime/objects/objects.ts';
import { findClass, requireClass } from '../../runtime/symbols/lookup.ts';
import { withoutLeadingSlash } from '../../runtime/symbols/names.ts';
import type { PhpArray } from '../../values/array.ts';
import { lowerCase } from '../../values/bytes.ts';
import { OBJECT_CONSTRUCTOR_FAILED, type PhpObject } from '../../values/object.ts';
import { typeName } from '../../values/type-names.ts';
import { isInt } from '../../values/value.ts';
import { constructAt } from './invocation.ts';
import { bind, reflectionError, reflectorClass, refuseClone, subjectOf } from './reflected.ts';
import { initializerText } from './value-text.ts';

interface AttributeSubject {
  attribute: AttributeInfo;
  siblings: AttributeInfo[];
  target: AttributeTarget;
  scope: PhpClass | null;
}

const IS_INSTANCEOF = 2;
const TARGET_ALL = (1 << ATTRIBUTE_TARGETS.length) - 1;
const IS_REPEATABLE = TARGET_ALL + 1;
const attributeOf = subjectOf<AttributeSubject>;

/** The body of every `getAttributes()`. */
export function reflectAttributes(
  siblings: AttributeInfo[],
  target: AttributeTarget,
  scope: PhpClass | null,
  name: string | null,
  flags: number,
): PhpArray {
  if (flags & ~IS_INSTANCEOF) throw argumentValueError(2, 'must be a valid attribute filter flag');
  const base = name !== null && flags === IS_INSTANCEOF ? requireClass(name) : null;
  const key = name === null ? null : lowerCase(withoutLeadingSlash(name));
  const chosen = siblings.filter((attribute) =>
    base ? findClass(attribute.name)?.isA(base.key) : key === null || attribute.key === key,
  );
  return listOf(
    chosen.map((attribute) =>
      bind(newObject('ReflectionAttribute'), { attribute, siblings, target, scope }, { name: attribute.name }),
    ),
  );
}

function targetBit(target: AttributeTarget): number {
  return 1 << ATTRIBUTE_TARGETS.indexOf(target);
}

function isRepeated({ attribute, siblings }: AttributeSubject): boolean {
  return siblings.some((other) => other !== attribute && other.key === attribute.key);
}

function argumentsOf({ attribute, scope }: AttributeSubject): PhpArray {
  const args = newArray();
  for (const { name, value } of attribute.args) {
    if (name === null) push(args, pooled(value.evaluate(scope)));
    else put(args, name, pooled(value.evaluate(scope)));
  }
  return args;
}

/** zend_attribute_attribute_get_flags */
function flagsOf(cls: PhpClass): number {
  const marker = cls.attributes.find(({ key }) => key === 'attribute');
  if (marker === undefined) {
    throw phpError('Error', `Attempting to use non-attribute class "${cls.displayName}" as attribute`);
  }
  const flags = marker.args.length === 0 ? TARGET_ALL : pooled(marker.args[0].value.evaluate(cls));
  if (!isInt(flags)) {
    throw phpError(
      'Error',
      `Attribute::__construct(): Argument #1 ($flags) must be of type int, ${typeName(flags)} given`,
    );
  }
  if (typeof flags !== 'number' || flags < 0 || flags > (TARGET_ALL | IS_REPEATABLE)) {
    throw phpError('Error', 'Invalid attribute flags specified');
  }
  return flags;
}

function checkUse(subject: AttributeSubject, cls: PhpClass): void {
  const {
    attribute: { name, delayedError },
    target,
  } = subject;
  const flags = flagsOf(cls);
  if (!(flags & targetBit(target))) {
    const allowed = ATTRIBUTE_TARGETS.filter((other) => flags & targetBit(other)).join(', ');
    throw phpError('Error', `Attribute "${name}" cannot target ${target} (allowed targets: ${allowed})`);
  }
  if (!(flags & IS_REPEATABLE) && isRepeated(subject)) {
    throw phpError('Error', `Attribute "${name}" must not be repeated`);
  }
  if (delayedError !== undefined) throw phpError('Error', delayedError);
}

function instantiate(subject: AttributeSubject): PhpObject {
  const { attribute } = subject;
  const cls = findClass(attribute.name);
  if (cls === null) throw phpError('Error', `Attribute class "${attribute.name}" not found`);
  checkUse(subject, cls);
  const args = argumentsOf(subject);
  const object = newObject(cls);
  object.flags |= OBJECT_CONSTRUCTOR_FAILED;
  const construct = constructorFor(cls, null);
  object.flags &= ~OBJECT_CONSTRUCTOR_FAILED;
  const named = args.keys?.find((key) => typeof key === 'string');
  if (construct !== null) constructAt(attribute, object, args);
  else if (named !== undefined) throw phpError('Error', `Unknown named parameter $${named}`);
  return object;
}

function attributeText({ name, args }: AttributeInfo): string {
  if (args.length === 0) return `Attribute [ ${name} ]\n`;
  const lines = args.map(
    (arg, position) =>
      `    Argument #${position} [ ${arg.name === null ? '' : `${arg.name} = `}${initializerText(arg.value)} ]\n`,
  );
  return `Attribute [ ${name} ] {\n  - Arguments [${args.length}] {\n${lines.join('')}  }\n}\n`;
}

reflectorClass('class ReflectionAttribute implements Reflector')
  .members(`public const int IS_INSTANCEOF = ${IS_INSTANCEOF}; public string $name;`)
  .method('public function getName(): string', (self) => attributeOf(self).attribute.name, { result: asReturned })
  .method('public function getTarget(): int', (self) => targetBit(attributeOf(self).target))
  .method('public function isRepeated(): bool', (self) => isRepeated(attributeOf(self)))
  .method('public function getArguments(): array', (self) => argumentsOf(attributeOf(self)))
  .method('public function newInstance(): object', (self) => instantiate(attributeOf(self)))
  .method('public function __toString(): string', (self) => attributeText(attributeOf(self).attribute))
  .method('private function __clone(): void', refuseClone)
  .method('private function __construct()', () => {
    throw reflectionError('Cannot directly instantiate ReflectionAttribute');
  });
