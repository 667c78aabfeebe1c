// Every difference between the grammars of the supported PHP versions.

export type SyntaxVersion = '7.4' | '8.2' | '8.5';

/** The release that brought each feature. */
const SINCE = {
  attributes: 800,
  match: 800,
  nullsafe: 800,
  namedArguments: 800,
  unionTypes: 800,
  staticType: 800,
  promotedParameters: 800,
  trailingCommaInDeclarations: 800,
  catchWithoutVariable: 800,
  throwExpression: 800,
  classExpressions: 800,
  uniformDereferencing: 800,
  concatBelowShift: 800,
  bracketMatching: 800,
  plainTokenNames: 800,
  refusesRealCast: 800,
  refusesOpenComment: 800,
  refusesBraceOffsets: 800,
  enums: 801,
  readonly: 801,
  intersectionTypes: 801,
  firstClassCallables: 801,
  explicitOctal: 801,
  typedConstants: 803,
  dynamicClassConstants: 803,
  anonymousClassModifiers: 803,
  anyModifierAnywhere: 803,
  commentsInYieldFrom: 803,
  joinsLiterals: 803,
  namesPlainAmpersand: 803,
  propertyHooks: 804,
  asymmetricVisibility: 804,
  bareNewDereferencing: 804,
  exitFunction: 804,
  forgetsBraceOffsets: 804,
  floatCastName: 805,
  pipe: 805,
  voidCast: 805,
  cloneFunction: 805,
  constantAttributes: 805,
  deprecatesCastAliases: 805,
  deprecatesCaseSemicolon: 805,
};

export type Feature = keyof typeof SINCE;

/** A version as php-parser counts it: 8.5 is 805. */
export const RELEASES: Record<SyntaxVersion, number> = { '7.4': 704, '8.2': 802, '8.5': 805 };

export function releaseHas(release: number, feature: Feature): boolean {
  return release >= SINCE[feature];
}
