// var_dump() and debug_zval_dump(), which lay values out alike.
import { notePossibleRoot } from '../../../heap/release.ts';
import { PropertyInfo } from '../../../runtime/classes/class.ts';
import { lazyStateOf } from '../../../runtime/objects/lazy-objects.ts';
import { floatToString } from '../../../runtime/operators/conversions.ts';
import { echo } from '../../../runtime/output.ts';
import { request } from '../../../runtime/request.ts';
import { typeToString } from '../../../runtime/types/type.ts';
import { PhpArray } from '../../../values/array.ts';
import { PhpObject } from '../../../values/object.ts';
import { paceOver } from '../../../values/pacing.ts';
import { Resource } from '../../../values/resource.ts';
import { CountedString, type PhpString } from '../../../values/strings.ts';
import { PACKED } from '../../../values/table.ts';
import {
  type Counted,
  type Float,
  IMMORTAL,
  type Int,
  isInt,
  type Key,
  numberOf,
  Ref,
  type Value,
} from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import {
  beingPrinted,
  debugProperties,
  enumCaseName,
  serializedFloat,
  splitPropertyKey,
  whileOpen,
} from './dumping.ts';

function internedNote(): string {
  return request.profile.dumpsReferencesApart ? ' interned' : ' refcount(1)';
}

class Dumper {
  private readonly open = beingPrinted().debug;
  private readonly showsCounts: boolean;

  constructor(showsCounts: boolean) {
    this.showsCounts = showsCounts;
  }

  /** `lead` starts the value's first line. */
  dump(slot: Value | Ref, indent: string, lead = indent): void {
    paceOver(slot);
    if (slot instanceof Ref) this.dumpReference(slot, indent);
    else if (slot instanceof PhpObject && slot.cls.kind === 'enum' && !this.showsCounts) {
      echo(`${lead}enum(${slot.cls.name}::${enumCaseName(slot)})\n`);
    } else if (slot instanceof Resource) {
      echo(`${lead}resource(${slot.id}) of type (${slot.type})${this.count(slot)}\n`);
    } else if (!(slot instanceof PhpArray || slot instanceof PhpObject)) echo(`${lead}${this.scalar(slot)}\n`);
    else if (this.open.has(slot)) echo(`${indent}*RECURSION*\n`);
    else if (slot instanceof PhpArray) this.dumpArray(slot, indent, lead);
    else this.dumpObject(slot, indent, lead);
  }

  private scalar(value: null | boolean | PhpString | Int | Float): string {
    if (value === null) return 'NULL';
    if (typeof value === 'boolean') return `bool(${value})`;
    if (value instanceof CountedString) return `string(${value.text.length}) "${value.text}"${this.count(value)}`;
    if (typeof value === 'string') return `string(${value.length}) "${value}"${this.showsCounts ? internedNote() : ''}`;
    return isInt(value)
      ? `int(${value})`
      : `float(${(request.profile.dumpsShortestFloats ? serializedFloat : floatToString)(numberOf(value))})`;
  }

  private count(value: Counted, ownCounts = 0): string {
    return this.showsCounts ? ` refcount(${value.rc - ownCounts})` : '';
  }

  private dumpReference(ref: Ref, indent: string): void {
    if (!this.showsCounts || !request.profile.dumpsReferencesApart) {
      return this.dump(ref.value, indent, ref.rc > 1 ? `${indent}&` : indent);
    }
    echo(`${indent}reference${this.count(ref)} {\n`);
    this.dump(ref.value, `${indent}  `);
    echo(`${indent}}\n`);
  }

  private arrayNote(array: PhpArray): string {
    if (!this.showsCounts) return ' ';
    if (array.rc > IMMORTAL / 2) return request.profile.dumpsReferencesApart ? ' interned ' : internedNote();
    const isPacked = array.layout === PACKED && request.profile.dumpsPackedArrays;
    return `${isPacked ? ' packed' : ''}${this.count(array)}`;
  }

  private dumpArray(array: PhpArray, indent: string, lead: string): void {
    const inner = `${indent}  `;
    const heading = `${lead}array(${array.size})${this.arrayNote(array)}{\n`;
    whileOpen(this.open, array, () => {
      echo(heading);
      for (const [key, slot] of array.slots()) {
        echo(typeof key === 'string' ? `${inner}["${key}"]=>\n` : `${inner}[${key}]=>\n`);
        this.dump(slot, inner);
      }
      // PHP holds an array while it dumps it, and letting go makes it a possible root.
      if (request.profile.dumpsMakeRoots) notePossibleRoot(array);
    });
    echo(`${indent}}\n`);
  }

  private dumpObject(object: PhpObject, indent: string, lead: string): void {
    const inner = `${indent}  `;
    whileOpen(this.open, object, () => {
      const { count, entries } = debugProperties(object);
      const lazy = lazyStateOf(object);
      const label = `${lazy === null ? '' : `lazy ${lazy.kind} `}object(${object.cls.displayName})#${object.handle}`;
      echo(`${lead}${label} (${count})${this.count(object, 1) || ' '}{\n`);
      for (const [key, entry] of entries) {
        echo(`${inner}[${propertyLabel(key)}]=>\n`);
        if (entry instanceof PropertyInfo) echo(`${inner}uninitialized(${typeToString(entry.type!)})\n`);
        else this.dump(entry, inner);
      }
    });
    echo(`${indent}}\n`);
  }
}

function propertyLabel(key: Key): string {
  if (typeof key !== 'string') return String(key);
  const { owner, name } = splitPropertyKey(key);
  if (owner === null) return `"${name}"`;
  return owner === '*' ? `"${name}":protected` : `"${name}":"${owner}":private`;
}

for (const [name, showsCounts] of [
  ['var_dump', false],
  ['debug_zval_dump', true],
] as const) {
  builtin(`${name}(mixed $value, mixed ...$values): void`, (...values) => {
    const dumper = new Dumper(showsCounts);
    for (const value of values) dumper.dump(value, '');
  });
}
