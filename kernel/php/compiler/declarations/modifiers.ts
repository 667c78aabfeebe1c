import type { Visibility } from '../../runtime/classes/class.ts';
import type { Modifier } from '../../syntax/ast.ts';

export interface Modifiers {
  /** Null when none is written. */
  visibility: Visibility | null;
  setVisibility: Visibility | null;
  isStatic: boolean;
  isAbstract: boolean;
  isFinal: boolean;
  isReadonly: boolean;
}

const VISIBILITIES: Visibility[] = ['public', 'protected', 'private'];

/** The parser has checked them. */
export function compileModifiers(list: Modifier[]): Modifiers {
  return {
    visibility: VISIBILITIES.find((visibility) => list.includes(visibility)) ?? null,
    setVisibility: VISIBILITIES.find((visibility) => list.includes(`${visibility}(set)`)) ?? null,
    isStatic: list.includes('static'),
    isAbstract: list.includes('abstract'),
    isFinal: list.includes('final'),
    isReadonly: list.includes('readonly'),
  };
}
