// A class as the compiler leaves it. Linking makes a PhpClass of it, and can do so again in another request.
import type { ClassDeclaration, Modifier } from '../../syntax/ast.ts';
import { lowerCase } from '../../values/bytes.ts';
import type { AttributeInfo, PhpFunction } from '../calls/function.ts';
import { isCellFile } from '../cell-files.ts';
import type { Surroundings } from '../compiler.ts';
import { Immutable } from '../immutable.ts';
import type { BuiltinClass } from '../natives/builtin-registry.ts';
import { request } from '../request.ts';
import { upToNul } from '../symbols/names.ts';
import type { ClassConstant, PhpClass, PropertyInfo } from './class.ts';

export type MethodTemplate = Pick<PhpFunction, 'signature' | 'visibility' | 'isStatic' | 'isAbstract' | 'isFinal'>;
export type ConstantTemplate = Omit<ClassConstant, 'owner' | 'value' | 'isBeingEvaluated'>;
export interface PropertyTemplate extends Pick<
  PropertyInfo,
  | 'name'
  | 'visibility'
  | 'setVisibility'
  | 'isStatic'
  | 'isReadonly'
  | 'isFinal'
  | 'isAbstract'
  | 'isPromoted'
  | 'isVirtual'
  | 'type'
  | 'default'
  | 'attributes'
  | 'docComment'
  | 'line'
> {
  getHook: MethodTemplate | null;
  setHook: MethodTemplate | null;
}
export interface TraitAlias {
  trait: string | null;
  method: string;
  modifier: Modifier | null;
  alias: string | null;
}
export interface TraitPrecedence {
  trait: string;
  method: string;
  excluded: string[];
}

export class ClassTemplate extends Immutable {
  readonly name: string;
  readonly kind: PhpClass['kind'];
  readonly node: ClassDeclaration;
  /** Where the declaration stands. */
  readonly context: Surroundings;
  isAbstract = false;
  isFinal = false;
  isReadonly = false;
  parentName: string | null = null;
  backingType: PhpClass['backingType'] = null;
  attributes: AttributeInfo[] = [];
  /** With those that PHP adds: Stringable, UnitEnum and BackedEnum. */
  readonly interfaceNames: string[] = [];
  readonly traitNames: string[] = [];
  readonly traitAliases: TraitAlias[] = [];
  readonly traitPrecedences: TraitPrecedence[] = [];
  /** By lower-case name. */
  readonly methods = new Map<string, MethodTemplate>();
  readonly properties = new Map<string, PropertyTemplate>();
  readonly constants = new Map<string, ConstantTemplate>();
  builtin: BuiltinClass | null = null;

  constructor(name: string, node: ClassDeclaration, context: Surroundings) {
    super();
    this.name = name;
    this.kind = node.type;
    // Only a cell's declarations are ever compared or compiled again, so only they keep their whole syntax tree.
    this.node = isCellFile(context.unit.file) ? node : { ...node, members: [] };
    this.context = context;
  }

  get displayName(): string {
    return upToNul(this.name);
  }

  get file(): string | null {
    return this.context.unit.file;
  }

  /** The key of a method that is the constructor because it has the name of its class. */
  get oldStyleConstructor(): string | null {
    const key = lowerCase(this.name);
    const isNamesake = this.kind === 'class' && this.methods.has(key) && !this.methods.has('__construct');
    return isNamesake && !request.profile.constructorsNeedTheirName ? key : null;
  }
}
