// Turns an expression back into source, with PHP's own spacing, parentheses and quirks (zend_ast_export).
import type { Argument, Arguments, ArrayItem, ClassReference, Expression, ExpressionOf, Name, New } from './ast.ts';
import { exportAnonymousClass, exportClosure, margin } from './export-statements.ts';

/** An operator's own priority, then those asked of its left and right operands. */
type Priorities = readonly [number, number, number];
type Infix = ExpressionOf<'binary' | 'logical' | 'coalesce' | 'pipe'>;

const leftAssociative = (priority: number): Priorities => [priority, priority, priority + 1];
const rightAssociative = (priority: number): Priorities => [priority, priority + 1, priority];
const nonAssociative = (priority: number): Priorities => [priority, priority + 1, priority + 1];

const INFIX: [string, Priorities][] = [
  ['xor', leftAssociative(40)],
  ['??', rightAssociative(110)],
  ['||', leftAssociative(120)],
  ['&&', leftAssociative(130)],
  ['|', leftAssociative(140)],
  ['^', leftAssociative(150)],
  ['&', leftAssociative(160)],
  ['== != === !==', nonAssociative(170)],
  ['< <= > >= <=>', nonAssociative(180)],
  ['|>', leftAssociative(183)],
  ['.', leftAssociative(185)],
  ['<< >>', leftAssociative(190)],
  ['+ -', leftAssociative(200)],
  ['* / %', leftAssociative(210)],
  ['**', rightAssociative(250)],
];
const PRIORITIES = Object.fromEntries(
  INFIX.flatMap(([operators, priorities]) => operators.split(' ').map((text) => [text, priorities])),
);
const UNARY = 240;
const POSTFIX = 260;
const PLAIN_NAME = /^[a-zA-Z_\x7f-\xff][\w\x7f-\xff]*$/;
const CONTROL_ESCAPES: Record<string, string | undefined> = {
  '\n': 'n',
  '\r': 'r',
  '\t': 't',
  '\f': 'f',
  '\v': 'v',
  '\x1b': 'e',
};

/** The text of an expression, as in the message of a failed `assert()`. */
export function exportExpression(expression: Expression): string {
  return exportAt(expression, 0, 0);
}

export function exportName({ form, text }: Name): string {
  return form === 'fullyQualified' ? `\\${text}` : form === 'relative' ? `namespace\\${text}` : text;
}

export function exportArguments(args: Arguments, indent: number): string {
  if (args === '...') return args;
  const marker = ({ name, spread }: Argument): string => (name !== null ? `${name}: ` : spread ? '...' : '');
  return args.map((argument) => marker(argument) + exportAt(argument.value, 20, indent)).join(', ');
}

export function exportList(expressions: Expression[], priority: number, indent: number): string {
  return expressions.map((expression) => exportAt(expression, priority, indent)).join(', ');
}

/** Prints `node` where operators below `priority` need parentheses, and lines are indented `indent` levels. */
export function exportAt(node: Expression, priority: number, indent: number): string {
  const print = (child: Expression, wanted = 0): string => exportAt(child, wanted, indent);
  const wrap = (own: number, text: string): string => (priority > own ? `(${text})` : text);
  const prefix = (operator: string, operand: Expression, own = UNARY): string =>
    wrap(own, operator + print(operand, own + 1));
  const assign = (target: Expression, operator: string, value: Expression): string =>
    wrap(90, `${print(target, 91)} ${operator} ${print(value, 90)}`);
  switch (node.kind) {
    case 'binary':
    case 'logical':
    case 'coalesce':
    case 'pipe':
      return wrap(PRIORITIES[operatorOf(node)][0], exportInfix(node, indent));
    case 'assign':
      return assign(node.target, '=', node.value);
    case 'assignRef':
      return assign(node.target, '=&', node.source);
    case 'assignOp':
      return assign(node.target, `${node.operator}=`, node.value);
    case 'assignCoalesce':
      return assign(node.target, '??=', node.value);
    case 'incDec':
      return node.prefix
        ? prefix(node.operator, node.target)
        : wrap(UNARY, print(node.target, POSTFIX) + node.operator);
    case 'unary':
      return prefix(node.operator, node.operand);
    case 'cast':
      return prefix(`(${node.type})`, node.operand);
    case 'voidCast':
      return prefix('(void)', node.operand, 280);
    case 'silence':
      return prefix('@', node.operand);
    case 'print':
      return prefix('print ', node.operand, 60);
    case 'yieldFrom':
      return prefix('yield from ', node.operand, 85);
    case 'throw':
      return `throw ${print(node.operand, priority)}`;
    case 'yield':
      return wrap(
        70,
        `yield ${node.key ? `${print(node.key, 70)} => ` : ''}${node.value ? print(node.value, 70) : ''}`,
      );
    case 'ternary': {
      const middle = node.ifTrue === null ? '' : ` ${print(node.ifTrue, 101)} `;
      return wrap(100, `${print(node.condition, 100)} ?${middle}: ${print(node.ifFalse, 101)}`);
    }
    case 'isset': {
      const tests = node.operands.map((operand) => `isset(${print(operand)})`).join(' && ');
      return node.operands.length > 1 ? wrap(130, tests) : tests;
    }
    case 'closure':
      return node.isArrow && node.parenthesized ? `(${exportClosure(node, indent)})` : exportClosure(node, indent);
    default:
      return exportTerm(node, indent);
  }
}

function operatorOf(node: Infix): string {
  return node.kind === 'coalesce' ? '??' : node.kind === 'pipe' ? '|>' : node.operator;
}

function isInfix(node: Expression): node is Infix {
  return node.kind === 'binary' || node.kind === 'logical' || node.kind === 'coalesce' || node.kind === 'pipe';
}

/** Loops down the left operands, of which there can be thousands. */
function exportInfix(node: Infix, indent: number): string {
  let text = '';
  for (let link = node; ;) {
    const [, left, right] = PRIORITIES[operatorOf(link)];
    text = ` ${operatorOf(link)} ${exportAt(link.right, right, indent)}${text}`;
    if (!isInfix(link.left) || PRIORITIES[operatorOf(link.left)][0] < left) {
      return exportAt(link.left, left, indent) + text;
    }
    link = link.left;
  }
}

/** What never takes parentheses of its own. */
function exportTerm(node: Expression, indent: number): string {
  const print = (child: Expression): string => exportAt(child, 0, indent);
  const named = (reference: ClassReference): string => exportReference(reference, indent);
  const member = (name: Expression): string => exportMemberName(name, indent);
  const call = (args: Arguments): string => `(${exportArguments(args, indent)})`;
  switch (node.kind) {
    case 'int':
      return String(node.value);
    case 'float':
      return exportFloat(node.value);
    case 'string':
      return exportString(node.value);
    case 'interpolation':
      return exportParts(node.parts, '"', indent);
    case 'shell':
      return exportParts(node.parts, '`', indent);
    case 'constant':
      return exportName(node.name);
    case 'magicConstant':
      return node.name;
    case 'classConstant':
      return `${named(node.class)}::${node.name.kind === 'string' ? node.name.value : print(node.name)}`;
    case 'className':
      return `${named(node.class)}::class`;
    case 'variable':
      return `$${typeof node.name === 'string' ? node.name : member(node.name)}`;
    case 'dim':
      return `${exportAt(node.base, POSTFIX, indent)}[${node.offset ? print(node.offset) : ''}]`;
    case 'property':
      return `${print(node.base)}${node.nullsafe ? '?->' : '->'}${member(node.name)}`;
    case 'staticProperty':
      return `${named(node.class)}::$${member(node.name)}`;
    case 'call': {
      const callee = named(node.callee);
      return (node.callee.kind === 'closure' && !node.callee.isArrow ? `(${callee})` : callee) + call(node.args);
    }
    case 'methodCall':
      return `${print(node.base)}${node.nullsafe ? '?->' : '->'}${member(node.name)}${call(node.args)}`;
    case 'staticCall':
      return `${named(node.class)}::${member(node.name)}${call(node.args)}`;
    case 'new':
      return exportNew(node, indent);
    case 'array':
      return `[${node.items.map((item) => exportItem(item, indent)).join(', ')}]`;
    case 'instanceof':
      return `${print(node.operand)} instanceof ${named(node.class)}`;
    case 'empty':
      return `empty(${print(node.operand)})`;
    case 'clone':
      return `\\clone(${exportAt(node.operand, 20, indent)})`;
    case 'include':
      return `${node.type}(${print(node.operand)})`;
    case 'match':
      return exportMatch(node, indent);
    default:
      return print(node);
  }
}

function exportString(value: string): string {
  return /[\0-\x1f]/.test(value) ? `"${escapeText(value, '"')}"` : `'${value.replace(/['\\]/g, '\\$&')}'`;
}

/** As `%.14G`, with a fraction even where it is zero. */
function exportFloat(value: number): string {
  if (!Number.isFinite(value)) return 'INF';
  const [digits, exponent] = value.toExponential(13).split('e');
  const isPositional = Number(exponent) >= -4 && Number(exponent) < 14;
  const text = String(Number(isPositional ? `${digits}e${exponent}` : digits));
  return `${text}${text.includes('.') ? '' : '.0'}${isPositional ? '' : `E${exponent}`}`;
}

/** Zend keeps a name as a string, and so prints any string in a name's place as a fully qualified one. */
function exportReference(reference: ClassReference, indent: number): string {
  if (reference.kind === 'name') return exportName(reference);
  return reference.kind === 'string' ? `\\${reference.value}` : exportAt(reference, 0, indent);
}

function exportMemberName(name: Expression, indent: number): string {
  if (name.kind === 'string') return PLAIN_NAME.test(name.value) ? name.value : `{${name.value}}`;
  return name.kind === 'variable' ? exportAt(name, 0, indent) : `{${exportAt(name, 0, indent)}}`;
}

function exportNew(node: New, indent: number): string {
  const args = exportArguments(node.args, indent);
  if (node.class.kind === 'class') return `new ${exportAnonymousClass(node.class, args, indent)}`;
  return `new ${exportReference(node.class, indent)}(${args})`;
}

function exportItem(item: ArrayItem | null, indent: number): string {
  if (item === null) return '';
  if (item.spread) return `...${exportAt(item.value, 0, indent)}`;
  const key = item.key ? `${exportAt(item.key, 80, indent)} => ` : '';
  return `${key}${item.byRef ? '&' : ''}${exportAt(item.value, 80, indent)}`;
}

function exportMatch({ subject, arms }: ExpressionOf<'match'>, indent: number): string {
  const lines = arms.map(({ conditions, body }) => {
    const label = conditions ? exportList(conditions, 0, indent + 1) : 'default';
    return `${margin(indent + 1)}${label} => ${exportAt(body, 0, 0)},\n`;
  });
  return `match (${exportAt(subject, 0, indent)}) {\n${lines.join('')}${margin(indent)}}`;
}

function escapeText(text: string, quote: string): string {
  return text.replace(/[\0-\x1f$\\"`]/g, (char) => {
    if (char < ' ') return `\\${CONTROL_ESCAPES[char] ?? char.charCodeAt(0).toString(8).padStart(3, '0')}`;
    return char === quote || char === '$' || char === '\\' ? `\\${char}` : char;
  });
}

function exportParts(parts: Expression[], quote: string, indent: number): string {
  const texts = parts.map((part, index) => {
    if (part.kind === 'string') return escapeText(part.value, quote);
    const next = parts.at(index + 1);
    const runsOn = next?.kind === 'string' && /^[\w\x7f-\xff[]/.test(next.value);
    const isBare =
      part.kind === 'variable' && (typeof part.name === 'string' || part.name.kind === 'string') && !runsOn;
    return isBare ? exportAt(part, 0, indent) : `{${exportAt(part, 0, indent)}}`;
  });
  return quote + texts.join('') + quote;
}
