// The typed syntax tree. Its shapes follow Zend's AST; all text is bytes, held as latin1.

export interface Located {
  /** The line that PHP's messages give for it: see lines.ts. */
  line: number;
  /** Byte offsets into the source, end exclusive. */
  start: number;
  end: number;
}
type Node<Kind extends string, Fields = unknown> = Located & { kind: Kind } & Fields;

/** `text` has no leading `\` or `namespace\`. `self`, `parent` and `static` are unqualified names. */
export type Name = Node<'name', { text: string; form: 'unqualified' | 'qualified' | 'fullyQualified' | 'relative' }>;

/** Built-in types such as `int`, `array` and `static` are names too. */
export type TypeNode =
  | Name
  | Node<'nullableType', { type: TypeNode }>
  | Node<'unionType', { types: TypeNode[] }>
  | Node<'intersectionType', { types: TypeNode[] }>;

export type BinaryOperator =
  | '+'
  | '-'
  | '*'
  | '/'
  | '%'
  | '**'
  | '.'
  | '<<'
  | '>>'
  | '&'
  | '|'
  | '^'
  | '=='
  | '!='
  | '==='
  | '!=='
  | '<'
  | '<='
  | '>'
  | '>='
  | '<=>'
  | 'xor';
export type CompoundOperator = '+' | '-' | '*' | '/' | '%' | '**' | '.' | '<<' | '>>' | '&' | '|' | '^';
export type CastType = 'int' | 'float' | 'string' | 'bool' | 'array' | 'object' | 'unset';
export type MagicConstantName =
  | '__LINE__'
  | '__FILE__'
  | '__DIR__'
  | '__FUNCTION__'
  | '__CLASS__'
  | '__METHOD__'
  | '__TRAIT__'
  | '__NAMESPACE__'
  | '__PROPERTY__';
export type IncludeType = 'include' | 'include_once' | 'require' | 'require_once' | 'eval';

export interface Argument extends Located {
  value: Expression;
  name: string | null;
  spread: boolean;
}
/** `'...'` is the first-class callable syntax, `f(...)`. */
export type Arguments = Argument[] | '...';
export interface ArrayItem extends Located {
  key: Expression | null;
  value: Expression;
  byRef: boolean;
  spread: boolean;
}
export interface MatchArm extends Located {
  /** Null for `default`. */ conditions: Expression[] | null;
  body: Expression;
}
export type ClassReference = Name | Expression;

export type StringLiteral = Node<'string', { value: string }>;
/** `$a` has a string name; `$$a` and `${expr}` have an expression. */
/** `isDollarBrace` marks the `${…}` form inside a string. */
export type Variable = Node<'variable', { name: string | Expression; isDollarBrace?: true }>;
export type Dim = Node<'dim', { base: Expression; offset: Expression | null }>;
/** A plain member name is a string literal, here and in calls and class constants. */
export type Property = Node<'property', { base: Expression; name: Expression; nullsafe: boolean }>;
export type StaticProperty = Node<'staticProperty', { class: ClassReference; name: Expression }>;
/** `exit`, `die` (both as the fully qualified `exit`) and `clone(a, b)` are calls, as in Zend. */
export type Call = Node<
  'call',
  { callee: Name | Expression; args: Arguments; /** Spelt with a keyword. */ isConstruct?: boolean }
>;
export type MethodCall = Node<'methodCall', { base: Expression; name: Expression; args: Arguments; nullsafe: boolean }>;
export type StaticCall = Node<'staticCall', { class: ClassReference; name: Expression; args: Arguments }>;
export type New = Node<'new', { class: ClassReference | ClassDeclaration; args: Arguments; hasArgumentList?: boolean }>;
/** Also a destructuring target. A null item is a skipped position; a trailing comma adds none. */
export type ArrayLiteral = Node<'array', { items: (ArrayItem | null)[]; syntax: 'short' | 'long' | 'list' }>;
/** An arrow function's body is one `return` statement. */
export type Closure = Node<
  'closure',
  FunctionLike & { body: Statement[]; isStatic: boolean; isArrow: boolean; uses: ClosureUse[] }
>;
export interface ClosureUse extends Located {
  name: string;
  byRef: boolean;
}

export type Expression = { parenthesized?: boolean } & (
  | Node<'int', { /** A bigint only beyond 2^53. */ value: number | bigint }>
  | Node<'float', { value: number }>
  | StringLiteral
  | Node<'interpolation', { parts: Expression[] }>
  | Node<'shell', { parts: Expression[] }>
  | Node<'constant', { /** Includes `true`, `false` and `null`. */ name: Name }>
  | Node<'magicConstant', { name: MagicConstantName }>
  | Node<'classConstant', { class: ClassReference; name: Expression }>
  | Node<'className', { /** `X::class` */ class: ClassReference }>
  | Variable
  | Dim
  | Property
  | StaticProperty
  | Call
  | MethodCall
  | StaticCall
  | New
  | ArrayLiteral
  | Closure
  | Node<'assign', { target: Expression; value: Expression }>
  | Node<'assignRef', { target: Expression; source: Expression }>
  | Node<'assignOp', { operator: CompoundOperator; target: Expression; value: Expression }>
  | Node<'assignCoalesce', { target: Expression; value: Expression }>
  | Node<'incDec', { operator: '++' | '--'; prefix: boolean; target: Expression }>
  | Node<'binary', { operator: BinaryOperator; left: Expression; right: Expression }>
  | Node<'logical', { /** `and` and `or` too. */ operator: '&&' | '||'; left: Expression; right: Expression }>
  | Node<'coalesce', { left: Expression; right: Expression }>
  | Node<'pipe', { left: Expression; right: Expression }>
  | Node<'unary', { operator: '!' | '~' | '+' | '-'; operand: Expression }>
  | Node<'cast', { type: CastType; operand: Expression }>
  | Node<'voidCast', { operand: Expression }>
  | Node<'ternary', { condition: Expression; ifTrue: Expression | null; ifFalse: Expression }>
  | Node<'instanceof', { operand: Expression; class: ClassReference }>
  | Node<'isset', { operands: Expression[] }>
  | Node<'empty' | 'silence' | 'clone' | 'print' | 'throw' | 'yieldFrom', { operand: Expression }>
  | Node<'yield', { key: Expression | null; value: Expression | null }>
  | Node<'include', { type: IncludeType; operand: Expression }>
  | Node<'match', { subject: Expression; arms: MatchArm[] }>
);

export interface Attribute extends Located {
  name: Name;
  args: Arguments;
  /** Which `#[...]` group it stands in. */ group: number;
}
/** In source order, repeats kept, so that the compiler can report them. `var` is `public`. */
export type Modifier =
  | 'public'
  | 'protected'
  | 'private'
  | 'public(set)'
  | 'protected(set)'
  | 'private(set)'
  | 'static'
  | 'abstract'
  | 'final'
  | 'readonly';
export interface Documented {
  attributes: Attribute[];
  docComment: string | null;
}

export interface Parameter extends Located, Documented {
  name: string;
  type: TypeNode | null;
  default: Expression | null;
  byRef: boolean;
  variadic: boolean;
  modifiers: Modifier[];
  hooks: PropertyHook[] | null;
}
/** A declaration's `line` is that of its keyword (`function`, `fn`, `class`), after attributes and modifiers. */
export interface FunctionLike extends Located, Documented {
  params: Parameter[];
  returnType: TypeNode | null;
  returnsRef: boolean;
  endLine: number;
}
export type FunctionDeclaration = Node<'function', FunctionLike & { name: string; body: Statement[] }>;
export type Method = Node<'method', FunctionLike & { name: string; modifiers: Modifier[]; body: Statement[] | null }>;
export interface PropertyHook extends Located, Documented {
  name: string;
  modifiers: Modifier[];
  returnsRef: boolean;
  /** Null when there is no parameter list. */
  params: Parameter[] | null;
  /** An expression for `=> expr;`, null for an abstract hook. */
  body: Statement[] | Expression | null;
  endLine: number;
}
export interface PropertyItem extends Located {
  name: string;
  default: Expression | null;
  docComment: string | null;
  hooks: PropertyHook[] | null;
}
export interface ConstantItem extends Located {
  name: string;
  value: Expression;
  docComment: string | null;
}
export type TraitAdaptation =
  | Node<'insteadof', { trait: Name; method: string; excluded: Name[] }>
  | Node<'alias', { trait: Name | null; method: string; modifier: Modifier | null; alias: string | null }>;
export type Member =
  | Method
  | Node<'properties', { attributes: Attribute[]; modifiers: Modifier[]; type: TypeNode | null; items: PropertyItem[] }>
  | Node<'constants', { attributes: Attribute[]; modifiers: Modifier[]; type: TypeNode | null; items: ConstantItem[] }>
  | Node<'enumCase', Documented & { name: string; value: Expression | null }>
  | Node<'useTraits', { traits: Name[]; adaptations: TraitAdaptation[] }>;
export type ClassDeclaration = Node<
  'class',
  Documented & {
    type: 'class' | 'interface' | 'trait' | 'enum';
    /** Null for an anonymous class. */
    name: string | null;
    modifiers: Modifier[];
    parent: Name | null;
    /** For an interface, those it extends. */
    interfaces: Name[];
    backingType: TypeNode | null;
    members: Member[];
    endLine: number;
  }
>;

export interface Catch extends Located {
  types: Name[];
  variable: string | null;
  body: Statement[];
}
export interface SwitchCase extends Located {
  test: Expression | null;
  body: Statement[];
}
/** A group use is flattened: `name` is whole, with no leading `\`. */
export interface UseItem extends Located {
  type: 'class' | 'function' | 'const';
  name: string;
  alias: string | null;
}

export type Statement =
  | Node<'expression', { expression: Expression }>
  | Node<'echo', { /** Inline HTML is an echo of a string. */ values: Expression[] }>
  | Node<'block', { body: Statement[] }>
  | Node<'nop'>
  | Node<
      'if',
      {
        branches: { condition: Expression; body: Statement[] }[];
        otherwise: Statement[] | null;
        /** Directly after `else`. */ isElseIf?: boolean;
      }
    >
  | Node<'while' | 'doWhile', { condition: Expression; body: Statement[] }>
  | Node<'for', { init: Expression[]; conditions: Expression[]; steps: Expression[]; body: Statement[] }>
  | Node<
      'foreach',
      {
        subject: Expression;
        key: Expression | null;
        keyByRef: boolean;
        value: Expression;
        byRef: boolean;
        body: Statement[];
      }
    >
  | Node<'switch', { subject: Expression; cases: SwitchCase[] }>
  | Node<'break' | 'continue', { depth: Expression | null }>
  | Node<'return', { value: Expression | null }>
  | Node<'try', { body: Statement[]; catches: Catch[]; finally: Statement[] | null }>
  | Node<'global', { variables: Variable[] }>
  | Node<'static', { variables: (Located & { name: string; initial: Expression | null })[] }>
  | Node<'unset', { targets: Expression[] }>
  | Node<'goto' | 'label', { label: string }>
  | Node<'declare', { directives: ConstantItem[]; body: Statement[] | null }>
  | Node<'namespace', { name: string | null; /** Null for the form without braces. */ body: Statement[] | null }>
  | Node<'use', { items: UseItem[] }>
  | Node<'const', { attributes: Attribute[]; items: ConstantItem[] }>
  | Node<'haltCompiler', { /** Where the data starts. */ offset: number }>
  | FunctionDeclaration
  | ClassDeclaration;

/** A warning or deprecation that PHP raises while it reads the source, such as for `(integer)` or `"${a}"`. */
export interface SyntaxNotice {
  level: 'warning' | 'deprecated';
  message: string;
  line: number;
}
export interface Program {
  statements: Statement[];
  notices: SyntaxNotice[];
  endLine: number;
}

export type ExpressionOf<Kind extends Expression['kind']> = Expression & { kind: Kind };
export type StatementOf<Kind extends Statement['kind']> = Statement & { kind: Kind };
