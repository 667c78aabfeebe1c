// Every difference between the grammars of the supported PHP versions.

export const RELEASES = ['7.4', '8.0', '8.1', '8.2', '8.3', '8.4', '8.5'] as const;
export type Release = (typeof RELEASES)[number];

/** Each has the release that brought it, and a sentence about that change. */
export const FEATURES = {
  attributes: ['8.0', '`#[` starts an attribute, not a comment'],
  match: ['8.0', '`match` is new'],
  nullsafe: ['8.0', '`?->` is new'],
  namedArguments: ['8.0', 'Named arguments are new'],
  unionTypes: ['8.0', 'Union types are new'],
  staticType: ['8.0', '`static` is a return type'],
  promotedParameters: ['8.0', "A constructor's parameters may declare properties"],
  trailingCommaInDeclarations: ['8.0', 'Parameters and `use` may end with a comma'],
  catchWithoutVariable: ['8.0', '`catch` needs no variable'],
  throwExpression: ['8.0', '`throw` is an expression'],
  classExpressions: ['8.0', '`new` and `instanceof` take an expression in parentheses'],
  namesAreOneToken: ['8.0', 'A namespaced name is one token, and may hold a keyword'],
  uniformDereferencing: ['8.0', '`[`, `->` and `::` may follow any string or constant'],
  concatBelowShift: ['8.0', '`+` and `-` bind more tightly than `.`'],
  bracketMatching: ['8.0', 'A syntax error names the bracket that is not closed'],
  plainTokenNames: ['8.0', 'A syntax error names tokens in plain words'],
  refusesRealCast: ['8.0', '`(real)` is gone'],
  refusesOpenComment: ['8.0', 'A comment that is never closed is an error'],
  refusesBraceOffsets: ['8.0', '`$text{0}` is gone'],
  enums: ['8.1', 'Enums are new'],
  readonly: ['8.1', '`readonly` is new'],
  intersectionTypes: ['8.1', 'Intersection types are new'],
  firstClassCallables: ['8.1', '`strlen(...)` is new'],
  explicitOctal: ['8.1', '`0o17` is new'],
  readonlyClasses: ['8.2', 'A class may be readonly'],
  intersectionsInUnions: ['8.2', 'A union type may hold an intersection'],
  typedConstants: ['8.3', 'A class constant may have a type'],
  dynamicClassConstants: ['8.3', '`A::{$name}` is new'],
  anonymousClassModifiers: ['8.3', 'An anonymous class may be readonly'],
  anyModifierAnywhere: ['8.3', 'A misplaced modifier gets an error of its own, not a syntax error'],
  commentsInYieldFrom: ['8.3', 'A comment may stand between `yield` and `from`'],
  joinsLiterals: ['8.3', 'Literals that `.` joins are read as one'],
  namesPlainAmpersand: ['8.3', 'A syntax error says `"&"`, not `amp`'],
  propertyHooks: ['8.4', 'Property hooks are new'],
  asymmetricVisibility: ['8.4', '`private(set)` is new'],
  bareNewDereferencing: ['8.4', '`new A()->b` needs no parentheses'],
  exitFunction: ['8.4', '`exit` takes arguments as a function does'],
  forgetsBraceOffsets: ['8.4', '`$text{0}` is a plain syntax error'],
  floatCastName: ['8.5', 'A syntax error says `(float)`, not `(double)`'],
  finalPromotedProperties: ['8.5', 'A promoted property may be final'],
  pipe: ['8.5', '`|>` is new'],
  voidCast: ['8.5', '`(void)` is new'],
  cloneFunction: ['8.5', '`clone` takes arguments as a function does'],
  constantAttributes: ['8.5', 'A global constant may have attributes'],
  deprecatesCastAliases: ['8.5', '`(integer)`, `(boolean)`, `(double)` and `(binary)` are deprecated'],
  deprecatesCaseSemicolon: ['8.5', 'A semicolon after `case` is deprecated'],
} satisfies Record<string, [since: Release, summary: string]>;

export type Feature = keyof typeof FEATURES;
export type Grammar = (feature: Feature) => boolean;

export function isAtLeast(release: Release, since: Release): boolean {
  return release === since || RELEASES.indexOf(release) > RELEASES.indexOf(since);
}

export function grammarOf(release: Release): Grammar {
  return (feature) => isAtLeast(release, FEATURES[feature][0]);
}
