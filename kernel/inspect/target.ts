// Finds what a magic's argument names. Every path that paths.ts prints is one, and no PHP code runs to read it.
import { paceSearchAt } from '../php/heap/own-limits.ts';
import { visitChildren } from '../php/values/children.ts';
import { stringKey } from '../php/values/keys.ts';
import { PhpObject } from '../php/values/object.ts';
import { isString, textOf } from '../php/values/strings.ts';
import { type Counted, deref, isInt, type Ref, type Slot, type Value } from '../php/values/value.ts';
import { isTracked } from './heap-index.ts';
import { formatCount, labelOf, oneLine } from './labels.ts';
import { type ClassTarget, findClassTarget } from './targets/classes.ts';
import { asName, isConstant, readGlobal, readHandle, readRoots, readStart } from './targets/starts.ts';
import {
  type Move,
  toElement,
  toEveryElement,
  toMember,
  toProperty,
  toPropertyOf,
  toWeakMapValue,
} from './targets/steps.ts';
import { parseExpression, parsePaths, type PathStep, type WrittenPath } from './targets/syntax.ts';
import { missing, TargetError, unlessMissing } from './targets/target-error.ts';

export { TargetError };

type Found = (Value | Ref)[];

const PROPERTY_OF_CLASS = /^\{([^\s:$]+)::\$([^\s}]+)\}$/;
/** No heap has a longer chain, but a cycle could be gone round for ever. */
const MAX_REPEATS = 20_000_000;

/** What stands in brackets: a literal, or a target of its own. */
function operand(text: string): Value {
  if (/^-?\d+$/.test(text) && typeof stringKey(text) !== 'string') return stringKey(text);
  const node = parseExpression(text);
  return node?.kind === 'string' || node?.kind === 'int' ? node.value : deref(resolveTarget(text));
}

function moveFor(step: PathStep & { kind: 'member' | 'offset' }): Move {
  if (step.kind === 'member') {
    const { text } = step.name;
    const [, owner, name] = PROPERTY_OF_CLASS.exec(text) ?? [];
    if (owner !== undefined) return toPropertyOf(owner, name);
    if (text.startsWith('{') && text.endsWith('}')) return toProperty(asName(operand(text.slice(1, -1))));
    return text.startsWith('$') && text !== '$this' ? toProperty(asName(operand(text))) : toMember(step.name);
  }
  if (step.text === '*') return toEveryElement();
  const offset = step.text === '' ? missing('[] names no element: write [*] for all of them') : operand(step.text);
  if (offset instanceof PhpObject) return toWeakMapValue(offset);
  if (isString(offset)) return toElement(stringKey(textOf(offset)), step.text);
  return isInt(offset) ? toElement(offset, step.text) : missing(`${labelOf(offset)} is not an array key`);
}

function take(move: Move, bases: Found): Found {
  const found = new Set<Value | Ref>();
  bases.forEach((base, turn) => {
    paceSearchAt(turn);
    for (const slot of move.from(deref(base))) found.add(slot);
  });
  return found.size > 0 ? [...found] : missing(move.failure(deref(bases[0])));
}

/** These values, and all that going on from them leads to. */
function spread(starts: Found, next: (value: Value) => Found): Found {
  const found = new Set(starts);
  for (const slot of found) {
    paceSearchAt(found.size);
    for (const each of next(deref(slot))) found.add(each);
  }
  return [...found];
}

function childrenOf(value: Value): Found {
  const children: Found = [];
  if (isTracked(value)) visitChildren(value, (slot) => isTracked(slot) && children.push(slot));
  return children;
}

function follow(bases: Found, step: PathStep): Found {
  if (step.kind === 'gap') return step.handle === '' ? spread(bases, childrenOf) : [readHandle(step.handle)];
  if (step.kind !== 'repeat') return take(moveFor(step), bases);
  if (step.step.kind === 'gap' || step.step.kind === 'repeat') return follow(bases, step.step);
  const move = moveFor(step.step);
  if (step.times === undefined) return spread(take(move, bases), (value) => move.from(value));
  if (step.times > MAX_REPEATS) missing(`a step can be repeated ${formatCount(MAX_REPEATS)} times at most`);
  let found = bases;
  for (let turn = 0; turn < step.times; turn++) {
    paceSearchAt(turn);
    found = take(move, found);
  }
  return found;
}

function walk({ start, steps }: WrittenPath): Found {
  const [first, ...rest] = steps;
  if (start.text === '$GLOBALS' && first?.kind === 'offset') {
    return rest.reduce(follow, [readGlobal(asName(operand(first.text)))]);
  }
  // What a running function holds: `work() → local $job`.
  const inFrame =
    first?.kind === 'member' && start.text.endsWith('()')
      ? readRoots({ ...first.name, text: `${start.text} → ${first.name.text}` })
      : [];
  return inFrame.length > 0 ? rest.reduce(follow, inFrame) : steps.reduce(follow, readStart(start));
}

/** At least one. A class and a path with `[*]` may name many. */
export function resolveTargets(text: string): Found {
  const found = parsePaths(text).map(walk);
  return found.length === 1 ? found[0] : [...new Set(found.flat())];
}

/** For where only one value will do. */
export function resolveTarget(text: string): Value | Ref {
  const found = resolveTargets(text);
  return found.length === 1 ? found[0] : missing(`${oneLine(text)} names ${formatCount(found.length)} values, not one`);
}

/** The different values among these that have a count. A `&` reference stands for what it holds. */
export function countedAmong(found: Found): Counted[] {
  return [...new Set<Slot>(found.map(deref))].filter(isTracked);
}

/** Undefined if the text names nothing. Of several values, a counted one. */
export function valueAt(text: string): Value | undefined {
  const found = unlessMissing(() => resolveTargets(text));
  return found && deref(found.find((slot) => isTracked(deref(slot))) ?? found[0]);
}

/** The class whose instances the text means, if it does. */
export function classMeantBy(text: string): ClassTarget | null {
  return isConstant(text) ? null : findClassTarget(text);
}

/** Joins the words of a line into targets, which may have spaces: each is the longest run that names something. */
export function joinIntoTargets(words: string[]): string[] {
  const targets: string[] = [];
  for (let start = 0; start < words.length;) {
    let end = words.length;
    while (end > start && valueAt(words.slice(start, end).join(' ')) === undefined) end--;
    // The rest names nothing. Up to the next variable, it is one target, whose error is the one to tell.
    if (end === start || /^(?:→|->)/.test(words[end] ?? '')) {
      const next = words.findIndex(
        (word, at) => at > start && /^\$(?!this)/.test(word) && !words[at - 1].endsWith('local'),
      );
      end = next < 0 ? words.length : Math.max(next, end);
    }
    targets.push(words.slice(start, end).join(' '));
    start = end;
  }
  return targets;
}
