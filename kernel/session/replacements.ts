// The note on what a cell has declared anew, and on what is left of the old declarations.
import { plural, readable } from '../inspect/labels.ts';
import { firstOf } from '../inspect/lists.ts';
import { countSurvivors, type Replacement, staleHeirsOf } from '../php/runtime/symbols/redeclaration.ts';

function describeReplacement({ kind, name }: Replacement): string {
  const replaced = `Replaced the ${kind} ${readable(name)}${kind === 'function' ? '()' : ''}.`;
  if (kind === 'function' || kind === 'constant') return replaced;
  const survivors = countSurvivors(name);
  const heirs = firstOf(staleHeirsOf(name).map((cls) => readable(cls.displayName)));
  return [
    replaced,
    ...(survivors === 0
      ? []
      : [`${plural(survivors, 'object')} ${survivors === 1 ? 'keeps' : 'keep'} the old ${kind}.`]),
    ...(heirs.length === 0 ? [] : [`Declare these again, as they still build on the old one: ${heirs.join(', ')}.`]),
  ].join(' ');
}

export function describeReplacements(replacements: Replacement[]): string {
  return [...new Set(replacements.map(describeReplacement))].join(' ');
}
