// Which modifiers may stand where, and together. PHP checks that as it parses, so before any error of the compiler.
import type { Located, Modifier } from '../ast.ts';
import type { Cursor } from '../cursor.ts';

const ACCESS: Modifier[] = ['public', 'protected', 'private'];
const SET_ACCESS: Modifier[] = ['public(set)', 'protected(set)', 'private(set)'];
const ALLOWED = {
  method: [...ACCESS, 'static', 'abstract', 'final'],
  property: [...ACCESS, ...SET_ACCESS, 'static', 'abstract', 'final', 'readonly'],
  'class constant': [...ACCESS, 'final'],
  parameter: [...ACCESS, ...SET_ACCESS, 'readonly'],
  'property hook': ['final'],
  class: ['abstract', 'final', 'readonly'],
  'anonymous class': ['readonly'],
} satisfies Record<string, Modifier[]>;

export function isModifier(cursor: Cursor): boolean {
  return ALLOWED.property.includes(cursor.kind as Modifier);
}

export function readModifiers(cursor: Cursor, allowed = isModifier): Modifier[] {
  const modifiers: Modifier[] = [];
  while (allowed(cursor)) modifiers.push(cursor.next().kind as Modifier);
  return modifiers;
}

function groupOf(modifier: Modifier): string {
  return ACCESS.includes(modifier) ? 'access' : SET_ACCESS.includes(modifier) ? 'set access' : modifier;
}

function isAllowed(cursor: Cursor, modifier: Modifier, target: keyof typeof ALLOWED): boolean {
  if (modifier === 'final' && target === 'parameter') return cursor.has('finalPromotedProperties');
  // Before 8.3 it is the compiler that refuses these.
  if (target === 'property' && (modifier === 'final' || modifier === 'abstract')) {
    return cursor.has('propertyHooks') || !cursor.has('anyModifierAnywhere');
  }
  return (ALLOWED[target] as Modifier[]).includes(modifier);
}

export function checkModifiers(
  cursor: Cursor,
  list: Modifier[],
  target: keyof typeof ALLOWED,
  place: Located = cursor.token,
): Modifier[] {
  const refuse = (message: string): never => cursor.refuse(message, place, { fatal: true });
  const seen = new Set<string>();
  for (const modifier of list) {
    if (!isAllowed(cursor, modifier, target)) {
      refuse(`Cannot use the ${modifier} modifier on ${target === 'anonymous class' ? 'an' : 'a'} ${target}`);
    }
    const group = groupOf(modifier);
    if (seen.has(group)) {
      refuse(`Multiple ${group.endsWith('access') ? 'access type' : group} modifiers are not allowed`);
    }
    seen.add(group);
    if (seen.has('abstract') && seen.has('final')) refuse(`Cannot use the final modifier on an abstract ${target}`);
  }
  return list;
}
