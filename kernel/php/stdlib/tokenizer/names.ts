// PHP 8.5's numbers and names for tokens, and which of the lexer's kinds each one is.
import { lowerCase } from '../../values/bytes.ts';

const FIRST_ID = 260;

/** In the order of their numbers. A keyword whose kind is its own name has none written. */
const TOKENS = String.raw`
  LNUMBER:Integer DNUMBER:Float STRING:Identifier NAME_FULLY_QUALIFIED:FullyQualifiedName NAME_RELATIVE:RelativeName
  NAME_QUALIFIED:QualifiedName VARIABLE:Variable INLINE_HTML:InlineHtml ENCAPSED_AND_WHITESPACE:StringContent
  CONSTANT_ENCAPSED_STRING:QuotedString STRING_VARNAME:VariableName NUM_STRING:OffsetNumber INCLUDE INCLUDE_ONCE EVAL
  REQUIRE REQUIRE_ONCE LOGICAL_OR:or LOGICAL_XOR:xor LOGICAL_AND:and PRINT YIELD YIELD_FROM INSTANCEOF NEW CLONE EXIT
  IF ELSEIF ELSE ENDIF ECHO DO WHILE ENDWHILE FOR ENDFOR FOREACH ENDFOREACH DECLARE ENDDECLARE AS SWITCH ENDSWITCH
  CASE DEFAULT MATCH BREAK CONTINUE GOTO FUNCTION FN CONST RETURN TRY CATCH FINALLY THROW USE INSTEADOF GLOBAL STATIC
  ABSTRACT FINAL PRIVATE PROTECTED PUBLIC PRIVATE_SET:private(set) PROTECTED_SET:protected(set) PUBLIC_SET:public(set)
  READONLY VAR UNSET ISSET EMPTY HALT_COMPILER:__halt_compiler CLASS TRAIT INTERFACE ENUM EXTENDS IMPLEMENTS NAMESPACE
  LIST ARRAY CALLABLE LINE:__line__ FILE:__file__ DIR:__dir__ CLASS_C:__class__ TRAIT_C:__trait__ METHOD_C:__method__
  FUNC_C:__function__ PROPERTY_C:__property__ NS_C:__namespace__ ATTRIBUTE:#[ PLUS_EQUAL:+= MINUS_EQUAL:-=
  MUL_EQUAL:*= DIV_EQUAL:/= CONCAT_EQUAL:.= MOD_EQUAL:%= AND_EQUAL:&= OR_EQUAL:|= XOR_EQUAL:^= SL_EQUAL:<<=
  SR_EQUAL:>>= COALESCE_EQUAL:??= BOOLEAN_OR:|| BOOLEAN_AND:&& IS_EQUAL:== IS_NOT_EQUAL:!= IS_IDENTICAL:===
  IS_NOT_IDENTICAL:!== IS_SMALLER_OR_EQUAL:<= IS_GREATER_OR_EQUAL:>= SPACESHIP:<=> SL:<< SR:>> INC:++ DEC:--
  INT_CAST:(int) DOUBLE_CAST:(float) STRING_CAST:(string) ARRAY_CAST:(array) OBJECT_CAST:(object) BOOL_CAST:(bool)
  UNSET_CAST:(unset) VOID_CAST:(void) OBJECT_OPERATOR:-> NULLSAFE_OBJECT_OPERATOR:?-> DOUBLE_ARROW:=> COMMENT:Comment
  DOC_COMMENT:DocComment OPEN_TAG:OpenTag OPEN_TAG_WITH_ECHO:EchoTag CLOSE_TAG:CloseTag WHITESPACE:Whitespace
  START_HEREDOC:HeredocStart END_HEREDOC:HeredocEnd DOLLAR_OPEN_CURLY_BRACES CURLY_OPEN:{$ DOUBLE_COLON:::
  NS_SEPARATOR:\ ELLIPSIS:... COALESCE:?? POW:** POW_EQUAL:**= PIPE:|> AMPERSAND_FOLLOWED_BY_VAR_OR_VARARG:&$
  AMPERSAND_NOT_FOLLOWED_BY_VAR_OR_VARARG:& BAD_CHARACTER:BadCharacter
`
  .trim()
  .split(/\s+/)
  .map((entry) => entry.split(/:(.*)/));

/** By name, without its `T_`. */
export const T: Record<string, number> = Object.fromEntries(TOKENS.map(([name], index) => [name, FIRST_ID + index]));

const IDS_BY_KIND = new Map([
  ...TOKENS.map(([name, kind]) => [kind ?? lowerCase(name), T[name]] as const),
  ['yield from', T.YIELD_FROM],
  ['${', T.DOLLAR_OPEN_CURLY_BRACES],
  ['OpenString', T.ENCAPSED_AND_WHITESPACE],
  ['OpenComment', T.COMMENT],
]);

/** A token of one character has that character's code. */
export function idOfKind(kind: string): number {
  return IDS_BY_KIND.get(kind) ?? kind.charCodeAt(0);
}

export function nameOfId(id: number): string | null {
  return id - FIRST_ID in TOKENS ? `T_${TOKENS[id - FIRST_ID][0]}` : null;
}

export function isIgnorable(id: number): boolean {
  return id === T.WHITESPACE || id === T.COMMENT || id === T.DOC_COMMENT || id === T.OPEN_TAG;
}
