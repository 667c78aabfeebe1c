// Statements and declarations as zend_ast_export prints them, for the closures and classes inside an expression.
import type {
  Attribute,
  ClassDeclaration,
  Closure,
  ConstantItem,
  Expression,
  FunctionLike,
  Member,
  Modifier,
  Name,
  Parameter,
  PropertyHook,
  Statement,
  StatementOf,
  TraitAdaptation,
  TypeNode,
} from './ast.ts';
import { exportArguments, exportAt, exportList, exportName } from './export.ts';

const VISIBILITIES: Modifier[] = ['public', 'protected', 'private'];
const MODIFIER_ORDER: Modifier[] = [
  ...VISIBILITIES,
  'public(set)',
  'protected(set)',
  'private(set)',
  'static',
  'abstract',
  'final',
  'readonly',
];

export function margin(indent: number): string {
  return '    '.repeat(indent);
}

function names(list: Name[], separator = ', '): string {
  return list.map((name) => name.text).join(separator);
}

function exportType(type: TypeNode): string {
  if (type.kind === 'name') return exportName(type);
  if (type.kind === 'nullableType') return `?${type.type.kind === 'name' ? type.type.text : exportType(type.type)}`;
  return type.types.map(exportType).join(type.kind === 'unionType' ? '|' : '&');
}

function typePrefix(type: TypeNode | null): string {
  return type === null ? '' : `${exportType(type)} `;
}

function initializer(value: Expression | null, indent: number): string {
  return value === null ? '' : ` = ${exportAt(value, 0, indent)}`;
}

/** Zend leaves out some modifiers, different ones for each kind of member. */
function without(modifiers: Modifier[], ...hidden: Modifier[]): Modifier[] {
  return modifiers.filter((modifier) => !hidden.includes(modifier));
}

function modifierPrefix(modifiers: Modifier[], publicByDefault = false): string {
  const implied = publicByDefault && !modifiers.some((modifier) => VISIBILITIES.includes(modifier)) ? 'public ' : '';
  return (
    implied +
    MODIFIER_ORDER.filter((modifier) => modifiers.includes(modifier))
      .map((modifier) => `${modifier} `)
      .join('')
  );
}

function attributePrefix(attributes: Attribute[], indent: number, ownLines: boolean): string {
  const groups: string[][] = [];
  for (const { name, args, group, end } of attributes) {
    (groups[group] ??= []).push(exportName(name) + (end > name.end ? `(${exportArguments(args, indent)})` : ''));
  }
  return groups.map((group) => `#[${group.join(', ')}]${ownLines ? `\n${margin(indent)}` : ' '}`).join('');
}

function braces(lines: string, indent: number): string {
  return ` {\n${lines}${margin(indent)}}`;
}

function block(body: Statement[], indent: number): string {
  return braces(exportStatements(body, indent + 1), indent);
}

function optionalBlock(body: Statement[] | null, indent: number): string {
  return body === null ? ';' : block(body, indent);
}

function exportParameters(params: Parameter[], indent: number): string {
  const texts = params.map((param) => {
    const prefix =
      attributePrefix(param.attributes, indent, false) + modifierPrefix(without(param.modifiers, 'readonly'));
    const name = `${param.byRef ? '&' : ''}${param.variadic ? '...' : ''}$${param.name}`;
    return (
      prefix + typePrefix(param.type) + name + initializer(param.default, indent) + exportHooks(param.hooks, indent)
    );
  });
  return `(${texts.join(', ')})`;
}

function returnSuffix({ returnType }: FunctionLike): string {
  return returnType === null ? '' : `: ${exportType(returnType)}`;
}

export function exportClosure(closure: Closure, indent: number): string {
  const { isStatic, isArrow, returnsRef, uses, body } = closure;
  const keywords = `${isStatic ? 'static ' : ''}${isArrow ? 'fn' : 'function '}${returnsRef ? '&' : ''}`;
  const captures =
    uses.length === 0 ? '' : ` use(${uses.map((use) => `${use.byRef ? '&' : ''}$${use.name}`).join(', ')})`;
  const head =
    attributePrefix(closure.attributes, indent, false) + keywords + exportParameters(closure.params, indent) + captures;
  const result = isArrow && body[0].kind === 'return' ? body[0].value : null;
  return head + returnSuffix(closure) + (result === null ? block(body, indent) : ` => ${exportAt(result, 0, indent)}`);
}

function exportFunction(
  node: FunctionLike & { name: string; body: Statement[] | null },
  modifiers: string,
  indent: number,
): string {
  const prefix = attributePrefix(node.attributes, indent, true) + modifiers;
  const head = `${prefix}function ${node.returnsRef ? '&' : ''}${node.name}`;
  return `${head}${exportParameters(node.params, indent)}${returnSuffix(node)}${optionalBlock(node.body, indent)}\n`;
}

function exportHooks(hooks: PropertyHook[] | null, indent: number): string {
  if (hooks === null) return '';
  const lines = hooks.map(({ modifiers, name, body }) => {
    const tail =
      body === null ? ';' : Array.isArray(body) ? block(body, indent + 1) : ` => ${exportAt(body, 0, indent + 1)};`;
    return `${margin(indent + 1)}${modifiers.includes('final') ? 'final ' : ''}${name}${tail}\n`;
  });
  return braces(lines.join(''), indent);
}

function exportConstants(items: ConstantItem[], indent: number): string {
  return items.map((item) => item.name + initializer(item.value, indent)).join(', ');
}

function exportAdaptation(node: TraitAdaptation): string {
  const method = `${node.trait === null ? '' : `${node.trait.text}::`}${node.method}`;
  if (node.kind === 'insteadof') return `${method} insteadof ${names(node.excluded)}`;
  const visibility = modifierPrefix(VISIBILITIES.filter((modifier) => modifier === node.modifier));
  return visibility === '' && node.alias === null ? method : `${method} as ${visibility}${node.alias ?? ''}`.trimEnd();
}

function exportMember(member: Member, indent: number): string {
  if (member.kind === 'method') return exportFunction(member, modifierPrefix(member.modifiers, true), indent);
  if (member.kind === 'useTraits') {
    const lines = member.adaptations
      .map((adaptation) => `${margin(indent + 1)}${exportAdaptation(adaptation)};\n`)
      .join('');
    return `use ${names(member.traits)}${lines === '' ? ';' : braces(lines, indent)}`;
  }
  const attributes = attributePrefix(member.attributes, indent, true);
  if (member.kind === 'enumCase') return `${attributes}case ${member.name}${initializer(member.value, indent)};`;
  if (member.kind === 'constants') {
    const visibility = modifierPrefix(without(member.modifiers, 'final'), true);
    return `${attributes}${visibility}const ${typePrefix(member.type)}${exportConstants(member.items, indent)};`;
  }
  const items = member.items.map(
    (item) => `$${item.name}${initializer(item.default, indent)}${exportHooks(item.hooks, indent)}`,
  );
  const modifiers = modifierPrefix(without(member.modifiers, 'abstract', 'final'));
  return `${attributes}${modifiers}${typePrefix(member.type)}${items.join(', ')}${member.items[0].hooks ? '' : ';'}`;
}

function exportClassBody({ parent, interfaces, members }: ClassDeclaration, indent: number): string {
  const implemented = interfaces.length === 0 ? '' : ` implements ${names(interfaces)}`;
  const lines = members.map((member) => `${margin(indent + 1)}${exportMember(member, indent + 1)}\n`);
  return (parent === null ? '' : ` extends ${exportName(parent)}`) + implemented + braces(lines.join(''), indent);
}

export function exportAnonymousClass(node: ClassDeclaration, args: string, indent: number): string {
  const head = `${attributePrefix(node.attributes, indent, false)}class${args === '' ? '' : `(${args})`}`;
  return head + exportClassBody(node, indent);
}

function exportClass(node: ClassDeclaration, indent: number): string {
  const prefix = attributePrefix(node.attributes, indent, true) + modifierPrefix(node.modifiers);
  const backing = node.backingType === null ? '' : `: ${exportType(node.backingType)}`;
  return `${prefix}${node.type} ${node.name}${backing}${exportClassBody(node, indent)}\n`;
}

function exportStatements(statements: Statement[], indent: number): string {
  const lines = statements.map((statement) => {
    if (statement.kind === 'block') return exportStatements(statement.body, indent);
    return [exportStatement(statement, indent)]
      .flat()
      .map((text) => `${margin(indent)}${text}\n`)
      .join('');
  });
  return lines.join('');
}

/** Zend splits some statements into one for each item. */
function exportStatement(node: Statement, indent: number): string | string[] {
  const print = (expression: Expression): string => exportAt(expression, 0, indent);
  const operand = (expression: Expression | null): string => (expression === null ? '' : ` ${print(expression)}`);
  switch (node.kind) {
    case 'expression':
      return `${print(node.expression)};`;
    case 'echo':
      return node.values.map((value) => `echo ${print(value)};`);
    case 'global':
      return node.variables.map((variable) => `global ${print(variable)};`);
    case 'static':
      return node.variables.map(({ name, initial }) => `static $${name}${initializer(initial, indent)};`);
    case 'unset':
      return node.targets.map((target) => `unset(${print(target)});`);
    case 'return':
      return `return${operand(node.value)};`;
    case 'break':
    case 'continue':
      return `${node.kind}${operand(node.depth)};`;
    case 'goto':
      return `goto ${node.label};`;
    case 'label':
      return `${node.label}:`;
    case 'if':
      return exportIf(node, indent);
    case 'while':
      return `while (${print(node.condition)})${block(node.body, indent)}`;
    case 'doWhile':
      return `do${block(node.body, indent)} while (${print(node.condition)});`;
    case 'for': {
      const [init, ...rest] = [node.init, node.conditions, node.steps].map((list) => exportList(list, 20, indent));
      return `for (${[init, ...rest.map((text) => text && ` ${text}`)].join(';')})${block(node.body, indent)}`;
    }
    case 'foreach': {
      const key = node.key === null ? '' : `${node.keyByRef ? '&' : ''}${print(node.key)} => `;
      const value = `${node.byRef ? '&' : ''}${print(node.value)}`;
      return `foreach (${print(node.subject)} as ${key}${value})${block(node.body, indent)}`;
    }
    case 'switch':
      return exportSwitch(node, indent);
    case 'try':
      return exportTry(node, indent);
    case 'declare':
      return `declare(${exportConstants(node.directives, indent)})${optionalBlock(node.body, indent)}`;
    case 'function':
      return exportFunction(node, '', indent);
    case 'class':
      return exportClass(node, indent);
    // The rest print nothing, or belong to the top level, which no expression holds.
    default:
      return [];
  }
}

function exportIf({ branches, otherwise }: StatementOf<'if'>, indent: number): string {
  const text = branches
    .map(({ condition, body }) => `if (${exportAt(condition, 0, indent)})${block(body, indent)}`)
    .join(' else');
  if (otherwise === null) return text;
  const [only] = otherwise;
  if (otherwise.length === 1 && only.kind === 'if' && only.isElseIf) return `${text} else ${exportIf(only, indent)}`;
  return `${text} else${block(otherwise, indent)}`;
}

function exportSwitch({ subject, cases }: StatementOf<'switch'>, indent: number): string {
  const lines = cases.map(({ test, body }) => {
    const label = test === null ? 'default' : `case ${exportAt(test, 0, indent + 1)}`;
    return `${margin(indent + 1)}${label}:\n${exportStatements(body, indent + 2)}`;
  });
  return `switch (${exportAt(subject, 0, indent)})${braces(lines.join(''), indent)}`;
}

function exportTry(node: StatementOf<'try'>, indent: number): string {
  const catches = node.catches.map(({ types, variable, body }) => {
    return ` catch (${names(types, '|')}${variable === null ? '' : ` $${variable}`})${block(body, indent)}`;
  });
  const final = node.finally === null ? '' : ` finally${block(node.finally, indent)}`;
  return `try${block(node.body, indent)}${catches.join('')}${final}`;
}
