import { listOf } from '../../heap/elements.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import {
  type PhpType,
  TYPE_ARRAY,
  TYPE_BOOL,
  TYPE_CALLABLE,
  TYPE_FLOAT,
  TYPE_INT,
  TYPE_MIXED,
  TYPE_NULL,
  TYPE_OBJECT,
  TYPE_STATIC,
  TYPE_STRING,
  typeToString,
} from '../../runtime/types/type.ts';
import type { PhpObject } from '../../values/object.ts';
import { bind, reflectorClass, refuseClone, subjectOf } from './reflected.ts';

const UNION_ORDER = [
  TYPE_STATIC,
  TYPE_CALLABLE,
  TYPE_OBJECT,
  TYPE_ARRAY,
  TYPE_STRING,
  TYPE_INT,
  TYPE_FLOAT,
  TYPE_BOOL,
  TYPE_NULL,
];
const typeOf = subjectOf<PhpType>;

function reflectorFor({ mask, classes, isIterable }: PhpType): string {
  const simple = mask & ~TYPE_NULL;
  if (isIterable || mask === TYPE_MIXED) return 'ReflectionNamedType';
  if (classes.length === 0) {
    return simple === TYPE_BOOL || (simple & (simple - 1)) === 0 ? 'ReflectionNamedType' : 'ReflectionUnionType';
  }
  if (classes.length > 1 || simple !== 0) return 'ReflectionUnionType';
  if (classes[0].length === 1) return 'ReflectionNamedType';
  return mask === 0 ? 'ReflectionIntersectionType' : 'ReflectionUnionType';
}

export function reflectType(type: PhpType | null): PhpObject | null {
  return type && bind(newObject(reflectorFor(type)), type);
}

function nameOf(type: PhpType): string {
  if (type.isIterable) return 'iterable';
  return typeToString(
    type.mask === TYPE_MIXED || (type.mask === TYPE_NULL && type.classes.length === 0)
      ? type
      : { ...type, mask: type.mask & ~TYPE_NULL },
  );
}

function textOf(type: PhpType): string {
  return type.isIterable ? `${type.mask & TYPE_NULL ? '?' : ''}iterable` : typeToString(type);
}

function unionMembers({ mask, classes }: PhpType): PhpType[] {
  const simple = UNION_ORDER.filter((bits) => mask & bits).map((bits) => ({ mask: mask & bits, classes: [] }));
  return [...classes.map((members) => ({ mask: 0, classes: [members] })), ...simple];
}

reflectorClass('abstract class ReflectionType implements Stringable')
  .method('private function __clone(): void', refuseClone)
  .method('public function allowsNull(): ~bool', (self) => (typeOf(self).mask & TYPE_NULL) !== 0)
  .method('public function __toString(): string', (self) => textOf(typeOf(self)));

reflectorClass('class ReflectionNamedType extends ReflectionType')
  .method('public function getName(): ~string', (self) => nameOf(typeOf(self)))
  .method('public function isBuiltin(): ~bool', (self) => {
    const { mask, classes, isIterable = false } = typeOf(self);
    return isIterable || (classes.length === 0 && !(mask & TYPE_STATIC));
  });

reflectorClass('class ReflectionUnionType extends ReflectionType').method('public function getTypes(): array', (self) =>
  listOf(unionMembers(typeOf(self)).map(reflectType)),
);

reflectorClass('class ReflectionIntersectionType extends ReflectionType').method(
  'public function getTypes(): array',
  (self) => listOf(typeOf(self).classes[0].map((member) => reflectType({ mask: 0, classes: [[member]] }))),
);
