// Implementing interfaces, and the demands that some built-in ones make.
import { compileWarning, E_DEPRECATED, fatalError } from '../../errors/diagnostics.ts';
import type { PhpClass } from '../class.ts';
import { inheritConstants } from './constants.ts';
import type { Link } from './link.ts';
import { inheritMethods } from './methods.ts';
import { inheritProperties } from './properties.ts';

function rootOf(cls: PhpClass): PhpClass {
  return cls.parent === null ? cls : rootOf(cls.parent);
}

/** PHP gives no file or line for the first of these errors. */
function checkIterable(cls: PhpClass, key: string): void {
  const nowhere = { file: 'Unknown', line: 0 };
  if (key === 'traversable' && !cls.isAbstract && !cls.isA('iterator') && !cls.isA('iteratoraggregate')) {
    throw fatalError(
      `${cls.kindName} ${cls.displayName} must implement interface Traversable ` +
        'as part of either Iterator or IteratorAggregate',
      nowhere,
    );
  }
  if (key !== 'traversable' && cls.isA('iterator') && cls.isA('iteratoraggregate')) {
    throw fatalError(
      `Class ${cls.displayName} cannot implement both Iterator and IteratorAggregate at the same time`,
      cls as typeof nowhere,
    );
  }
}

function checkSerializable({ cls }: Link): void {
  if (cls.isAbstract || (cls.methods.has('__serialize') && cls.methods.has('__unserialize'))) return;
  const advice =
    'Implement __serialize() and __unserialize() instead ' +
    '(or in addition, if support for old PHP versions is necessary)';
  compileWarning(
    E_DEPRECATED,
    `${cls.displayName} implements the Serializable interface, which is deprecated. ${advice}`,
    cls.file,
    cls.line,
  );
}

/** The extra rules of built-in interfaces, such as Throwable and Traversable (interface_gets_implemented). */
function checkDemands(link: Link, { key, name }: PhpClass): void {
  const { cls } = link;
  if (cls.isBuiltin || cls.kind === 'interface') return;
  if (key === 'traversable' || key === 'iterator' || key === 'iteratoraggregate') checkIterable(cls, key);
  if (key === 'serializable') checkSerializable(link);
  if (key === 'throwable' && !['exception', 'error'].includes(rootOf(cls).key)) {
    const advice = cls.kind === 'enum' ? '' : ', extend Exception or Error instead';
    link.fail(`${cls.kindName} ${cls.displayName} cannot implement interface Throwable${advice}`);
  }
  if (key === 'datetimeinterface' && !cls.isA('datetime') && !cls.isA('datetimeimmutable')) {
    link.fail("DateTimeInterface can't be implemented by user classes");
  }
  if ((key === 'unitenum' || key === 'backedenum') && cls.kind !== 'enum') {
    link.fail(`Non-enum class ${cls.displayName} cannot implement interface ${name}`);
  }
  if (key === 'backedenum' && cls.backingType === null) {
    link.fail(`Non-backed enum ${cls.name} cannot implement interface ${name}`);
  }
}

function checkListed(link: Link, listed: PhpClass[]): void {
  const { cls } = link;
  listed.forEach((other, position) => {
    if (other.kind !== 'interface') {
      link.fail(`${cls.displayName} cannot implement ${other.name} - it is not an interface`);
    }
    if (listed.indexOf(other) < position && !cls.parent?.isA(other.key)) {
      link.fail(`${cls.kindName} ${cls.displayName} cannot implement previously implemented interface ${other.name}`);
    }
  });
}

/** The order in which Reflection lists a class's interfaces. It differs between built-in and user classes. */
function interfaceOrder(cls: PhpClass, listed: PhpClass[]): PhpClass[] {
  const inherited = cls.parent?.interfaces ?? [];
  if (cls.isBuiltin && cls.kind === 'enum') return listed.toReversed();
  if (cls.isBuiltin) {
    const stringable = listed.filter(({ key }) => key === 'stringable' && cls.template.methods.has('__tostring'));
    return [
      ...stringable,
      ...inherited.toReversed(),
      ...listed.flatMap((other) => [other, ...other.interfaces.toReversed()]),
    ];
  }
  if (listed.length === 0) return inherited.toReversed();
  return [...inherited, ...listed, ...listed.flatMap((other) => other.interfaces.toReversed())];
}

/** Gives a class the members of its interfaces, and checks it against them (zend_do_implement_interfaces). */
export function implementInterfaces(link: Link, listed: PhpClass[]): void {
  const { cls } = link;
  checkListed(link, listed);
  cls.interfaces = [...new Set(interfaceOrder(cls, listed))];
  for (const { key } of cls.interfaces) cls.ancestors.add(key);
  for (const other of cls.interfaces) {
    if (listed.includes(other)) inheritConstants(link, other);
    if (listed.includes(other) && !cls.parent?.isA(other.key)) {
      inheritMethods(link, other);
      inheritProperties(link, other);
    }
    checkDemands(link, other);
  }
}
