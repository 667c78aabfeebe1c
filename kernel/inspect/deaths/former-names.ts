// The names that a dead value is known to have had. A statement proves one only if the value was the very thing
// that it stored or replaced, and no temporary along the way.
import type { Step } from '../../php/runtime/frames/code.ts';
import type { Expression, Statement } from '../../php/syntax/ast.ts';
import { parse } from '../../php/syntax/parse.ts';
import { PhpSyntaxError } from '../../php/syntax/syntax-error.ts';
import { forEachChild, type SyntaxNode } from '../../php/syntax/walk.ts';
import { encodeUtf8 } from '../../php/values/bytes.ts';
import { stringKey } from '../../php/values/keys.ts';
import type { Death } from './death.ts';
import { holdSegment, readable, variableName } from '../labels.ts';

const RELATIVE_CLASS = /^(?:self|static|parent)$/i;
/** Storing one of these makes no temporary object that could die in its place. */
const PLAIN_VALUES = new Set<Expression['kind']>(['constant', 'classConstant', 'int', 'float', 'string', 'variable']);

const statements = new WeakMap<Step, Statement | null>();

function parseStatement(source: string): Statement | null {
  try {
    const [first, ...rest] = parse(`${source};`, { startInCode: true }).statements.filter(({ kind }) => kind !== 'nop');
    return rest.length === 0 ? (first ?? null) : null;
  } catch (error) {
    if (error instanceof PhpSyntaxError) return null;
    throw error;
  }
}

function statementAt(step: Step): Statement | null {
  if (!statements.has(step)) statements.set(step, parseStatement(step.statementText.replace(/\?>\s*$/, '')));
  return statements.get(step)!;
}

/** As reports write it. Null unless it names the same place whenever it runs. */
function fixedPath(node: Expression): string | null {
  const below = (base: Expression, segment: string): string | null => fixedPath(base)?.concat(segment) ?? null;
  switch (node.kind) {
    case 'variable':
      return typeof node.name === 'string' ? variableName(node.name) : null;
    case 'property':
      return node.name.kind === 'string'
        ? below(node.base, holdSegment({ kind: 'property', key: node.name.value }))
        : null;
    case 'dim': {
      const { base, offset } = node;
      if (offset?.kind !== 'string' && offset?.kind !== 'int') return null;
      const key = offset.kind === 'string' ? stringKey(offset.value) : offset.value;
      return below(base, holdSegment({ kind: 'element', key }));
    }
    case 'staticProperty':
      if (node.class.kind !== 'name' || node.name.kind !== 'string' || RELATIVE_CLASS.test(node.class.text)) {
        return null;
      }
      return `${readable(node.class.text)}::${variableName(node.name.value)}`;
    default:
      return null;
  }
}

/** A target, spelt as the names of the dead are. */
export function usualSpelling(target: string): string {
  const statement = parseStatement(encodeUtf8(target));
  return (statement?.kind === 'expression' ? fixedPath(statement.expression) : null) ?? target.replaceAll('"', "'");
}

function assigns(node: SyntaxNode): boolean {
  let found = node.kind.startsWith('assign');
  if (node.kind !== 'closure' && node.kind !== 'class') forEachChild(node, (child) => (found ||= assigns(child)));
  return found;
}

/** Where `$a->b = new B` put it. */
export function namesAtBirth(death: Death): string[] {
  const { birth } = death;
  // An object that is made for an argument has the outer one waiting beside it.
  if (birth?.opcode !== 'NEW' || birth.live.some(({ purpose }) => purpose === 'new') || death.wasNeverBuilt) return [];
  const statement = statementAt(birth);
  const targets: Expression[] = [];
  let value = statement?.kind === 'expression' ? statement.expression : null;
  for (; value?.kind === 'assign'; value = value.value) targets.push(value.target);
  if (value?.kind !== 'new' || (value.class.kind !== 'class' && makesObjects(value.class))) return [];
  // `__set` or `offsetSet` may drop what it is given, and a type may refuse it.
  const wasDropped = death.step?.statement === birth.statement;
  return wasDropped || targets.some(makesObjects) ? [] : targets.flatMap((target) => fixedPath(target) ?? []);
}

function makesObjects(node: SyntaxNode): boolean {
  let found = node.kind === 'new';
  forEachChild(node, (child) => (found ||= makesObjects(child)));
  return found;
}

/** Where `unset($a->b)` or `$a->b = null` took it from. */
export function nameAtRelease({ trigger, step, endedFunction }: Death): string | null {
  if (trigger !== 'statement' || endedFunction !== null || step === null) return null;
  const statement = statementAt(step);
  if (statement?.kind === 'unset') {
    return step.opcode.startsWith('UNSET') && statement.targets.length === 1 ? fixedPath(statement.targets[0]) : null;
  }
  if (statement?.kind !== 'expression' || statement.expression.kind !== 'assign' || step.opcode !== 'ASSIGN') {
    return null;
  }
  const { target, value } = statement.expression;
  const isEmptyArray = value.kind === 'array' && value.items.length === 0;
  const replaces = target.kind === 'variable' ? !assigns(value) : PLAIN_VALUES.has(value.kind) || isEmptyArray;
  return replaces ? fixedPath(target) : null;
}
