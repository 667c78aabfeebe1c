// The line of a construct that spans several. Zend gives a node the line of its first child, not of its first token.
import type { Expression, Located, Member, Statement, TypeNode } from './ast.ts';

/** The part whose line a node takes (zend_ast_create), or undefined if it keeps that of its first token. */
export function leadingPart(node: Expression | Member | Statement | TypeNode): Located | null | undefined {
  switch (node.kind) {
    case 'array':
      return node.items[0];
    case 'dim':
    case 'property':
    case 'methodCall':
      return node.base;
    case 'new':
    case 'staticProperty':
    case 'staticCall':
    case 'classConstant':
    case 'className':
      return node.class;
    case 'assign':
    case 'assignRef':
    case 'assignOp':
    case 'assignCoalesce':
    case 'incDec':
      return node.target;
    case 'binary':
    case 'logical':
    case 'coalesce':
    case 'pipe':
      return node.left;
    case 'unary':
    case 'cast':
    case 'voidCast':
    case 'instanceof':
    case 'empty':
    case 'silence':
    case 'clone':
    case 'print':
    case 'throw':
    case 'yieldFrom':
    case 'include':
      return node.operand;
    case 'variable':
      return typeof node.name === 'string' ? undefined : node.name;
    case 'ternary':
      return node.condition;
    case 'isset':
      return node.operands[0];
    case 'yield':
    case 'return':
      return node.value;
    case 'match':
    case 'foreach':
    case 'switch':
      return node.subject;
    case 'nullableType':
      return node.type;
    case 'properties':
      return node.type ?? node.items[0];
    case 'constants':
    case 'const':
    case 'use':
      return node.items[0];
    case 'declare':
      return node.directives[0];
    case 'break':
    case 'continue':
      return node.depth;
    case 'global':
    case 'static':
      return node.variables[0];
    case 'unset':
      return node.targets[0];
    default:
      return undefined;
  }
}
