// How many temporaries Zend's compiler would give a function. It uses none twice, and each takes room in the frame.
import type { Expression, Statement } from '../syntax/ast.ts';
import { forEachChild, type SyntaxNode } from '../syntax/walk.ts';
import { isKeywordConstant } from '../runtime/symbols/names.ts';

const WITH_ONE_RESULT = new Set(
  `array assignRef binary call cast classConstant clone coalesce constant dim include instanceof logical methodCall
  print property silence staticCall staticProperty ternary unary yield yieldFrom`.split(/\s+/),
);

function isLiteral(node: Expression | null): boolean {
  switch (node?.kind) {
    case undefined:
    case 'int':
    case 'float':
    case 'string':
    case 'magicConstant':
      return true;
    case 'constant':
      return isKeywordConstant(node.name.text);
    case 'unary':
      return isLiteral(node.operand);
    case 'binary':
      return isLiteral(node.right) && isLiteral(node.left);
    case 'array':
      return node.items.every((item) => item !== null && isLiteral(item.key) && isLiteral(item.value));
    default:
      return false;
  }
}

/** A write to an element or a property is one instruction with the fetch of it. */
function ofWrite({ kind }: Expression): number {
  return Number(kind === 'variable');
}

function ownTemporaries(node: SyntaxNode): number {
  switch (node.kind) {
    case 'assign':
    case 'assignOp':
      return ofWrite(node.target);
    case 'incDec':
      return Number(node.target.kind === 'variable' || node.target.kind === 'dim');
    case 'isset':
      return node.operands.reduce((count, operand) => count + ofWrite(operand), 0);
    case 'empty':
      return ofWrite(node.operand);
    case 'interpolation':
      // A rope has room for a pointer to each part.
      return node.parts.length > 2 ? 1 + Math.ceil(node.parts.length / 2) : 1;
    case 'new':
    case 'match':
    case 'assignCoalesce':
      return 2;
    case 'foreach':
      return node.key === null ? 1 : 3;
    case 'try':
      return Number(node.finally !== null);
    case 'switch':
      return 1;
    default:
      return Number(WITH_ONE_RESULT.has(node.kind) && !isLiteral(node as Expression));
  }
}

export function countZendTemporaries(statements: readonly Statement[]): number {
  const nodes: SyntaxNode[] = [...statements];
  let count = 0;
  for (const node of nodes) {
    if (node.kind === 'closure') count++;
    if (node.kind === 'closure' || node.kind === 'function' || node.kind === 'class') continue;
    count += ownTemporaries(node);
    forEachChild(node, (child) => nodes.push(child));
  }
  return count;
}
