// ReflectionClass: making objects.
import type { PhpClass } from '../../runtime/classes/class.ts';
import type { Journal } from '../../runtime/coroutines/journal.ts';
import { resumable } from '../../runtime/coroutines/resumable.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { namedArguments } from '../../runtime/natives/native-frame.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import type { PhpObject } from '../../values/object.ts';
import type { ClassBuilder } from '../declare.ts';
import { type Arguments, runConstructor, splitArguments } from './invocation.ts';
import { classOf, reflectionError } from './reflected.ts';

function instantiate(journal: Journal, cls: PhpClass, args: Arguments): PhpObject {
  const object = journal.once(() => newObject(cls));
  const {
    magic: { construct },
    handlers: { refusesNew },
  } = cls;
  if (refusesNew !== undefined) throw phpError('Error', refusesNew);
  if (construct === null && (args.positional.length > 0 || args.named !== null)) {
    throw reflectionError(
      `Class ${cls.displayName} does not have a constructor, so you cannot pass any constructor arguments`,
    );
  }
  if (construct !== null && construct.visibility !== 'public') {
    throw reflectionError(`Access to non-public constructor of class ${cls.displayName}`);
  }
  if (construct !== null) runConstructor(object, args, journal);
  return object;
}

export function addInstanceMethods(builder: ClassBuilder): void {
  builder
    .method('public function isInstance(object $object): ~bool', (self, object) => object.cls.isA(classOf(self).key))
    .method(
      'public function newInstance(mixed ...$args): ~object',
      resumable((journal, self, ...positional) =>
        instantiate(journal, classOf(self), { positional, named: namedArguments() }),
      ),
    )
    .method('public function newInstanceWithoutConstructor(): ~object', (self) => {
      const cls = classOf(self);
      if (cls.isBuiltin && cls.isFinal && cls.kind !== 'enum' && Object.keys(cls.handlers).length > 0) {
        throw reflectionError(
          `Class ${cls.name} is an internal class marked as final that cannot be instantiated without ` +
            'invoking its constructor',
        );
      }
      return newObject(cls);
    })
    .method(
      'public function newInstanceArgs(array $args = []): ~?object',
      resumable((journal, self, args) =>
        instantiate(
          journal,
          classOf(self),
          journal.once(() => splitArguments(args)),
        ),
      ),
    );
}
