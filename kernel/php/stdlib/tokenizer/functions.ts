import { listOf } from '../../heap/elements.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { argumentTypeError } from '../../runtime/natives/argument-errors.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import { getProperty } from '../../runtime/objects/properties.ts';
import { pokeProperty } from '../../runtime/objects/property-table.ts';
import { PhpArray } from '../../values/array.ts';
import type { PhpObject } from '../../values/object.ts';
import { mapPaced, pace } from '../../values/pacing.ts';
import { isString, newUnlessShort, unboxed } from '../../values/strings.ts';
import { isInt, type Value } from '../../values/value.ts';
import { builtin, builtinClass, builtinConstants } from '../declare.ts';
import { isIgnorable, nameOfId, T } from './names.ts';
import { type PhpToken, scan, TOKEN_PARSE } from './scan.ts';
import { idFromVersion, idInVersion } from './versions.ts';

const FIRST_NAMED_ID = 256;

builtinConstants({
  ...Object.fromEntries(Object.entries(T).map(([name, id]) => [`T_${name}`, () => idInVersion(id)])),
  T_PAAMAYIM_NEKUDOTAYIM: () => idInVersion(T.DOUBLE_COLON),
  TOKEN_PARSE,
});

function tokensOf(code: string, flags: number): PhpToken[] {
  return mapPaced(scan(code, flags), (token) => Object.assign(token, { id: idInVersion(token.id) }));
}

builtin(
  'token_get_all(string $code, int $flags = 0): array',
  (code, flags) =>
    listOf(
      mapPaced(tokensOf(code, flags), ({ id, text, line }) => (id < FIRST_NAMED_ID ? text : listOf([id, text, line]))),
    ),
  { elements: newUnlessShort },
);

builtin('token_name(int $id): string', (id) => nameOfId(idFromVersion(id)) ?? 'UNKNOWN');

function fill(object: PhpObject, token: PhpToken): PhpObject {
  for (const name of ['id', 'text', 'line', 'pos'] as const) pokeProperty(object, name, token[name]);
  return object;
}

const idOf = (self: PhpObject): number => Number(getProperty(self, 'id', self.cls));
const textOf = (self: PhpObject): Value => getProperty(self, 'text', self.cls);

function isKind(self: PhpObject, kind: Value, requirement: string): boolean {
  pace();
  if (isString(kind)) return unboxed(textOf(self)) === unboxed(kind);
  if (isInt(kind)) return idOf(self) === kind;
  throw argumentTypeError(1, requirement);
}

builtinClass('class PhpToken implements Stringable')
  .members('public int $id; public string $text; public int $line; public int $pos;')
  .method('public static function tokenize(string $code, int $flags = 0): array', (cls, code, flags) => {
    if (cls.isAbstract) throw phpError('Error', `Cannot instantiate abstract class ${cls.displayName}`);
    return listOf(mapPaced(tokensOf(code, flags), (token) => fill(newObject(cls), token)));
  })
  .method(
    'final public function __construct(int $id, string $text, int $line = -1, int $pos = -1)',
    (self, id, text, line, pos) => {
      fill(self, { id, text, line, pos });
    },
  )
  .method('public function is($kind): bool', (self, kind) =>
    kind instanceof PhpArray
      ? kind.toValues().some((each) => isKind(self, each, 'must only have elements of type string or int'))
      : isKind(self, kind, 'must be of type string|int|array'),
  )
  .method('public function isIgnorable(): bool', (self) => isIgnorable(idFromVersion(idOf(self))))
  .method('public function getTokenName(): ?string', (self) =>
    idOf(self) < FIRST_NAMED_ID ? String.fromCharCode(idOf(self) & 255) : nameOfId(idFromVersion(idOf(self))),
  )
  .method('public function __toString(): string', textOf);
