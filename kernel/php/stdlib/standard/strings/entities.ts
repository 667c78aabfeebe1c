// Which entities and characters each type of document has.
import { characterEntities } from 'character-entities';
import { characterEntitiesHtml4 } from 'character-entities-html4';

export const DOCTYPES = { ENT_HTML401: 0, ENT_XML1: 16, ENT_XHTML: 32, ENT_HTML5: 48 };
const { ENT_HTML401, ENT_XML1, ENT_XHTML, ENT_HTML5 } = DOCTYPES;

/** Of a character's several HTML5 names, PHP writes the first of the shortest, except for these. */
const PREFERRED_NAMES = `
  quot amp lt gt lbrack lbrace DoubleDot copy reg plusmn DiacriticalAcute CenterDot Cedilla divide inodot
  DiacriticalTilde DiacriticalDoubleAcute Omega sigmav thetasym upsih straightphi varkappa straightepsilon backepsilon
  ThinSpace hyphen Verbar OpenCurlyQuote OpenCurlyDoubleQuote hellip backprime InvisibleTimes TripleDot complexes
  HilbertSpace planck imagline Ifr lagran naturals primes rationals realine Rfr trade expectation Fouriertrf Mellintrf
  orderof CapitalDifferentialD DifferentialD exponentiale ImaginaryI srarr UpDownArrow nwarrow UpperRightArrow
  LowerRightArrow nleftarrow twoheadrightarrow LeftTeeArrow UpTeeArrow DownTeeArrow looparrowright nleftrightarrow rsh
  curvearrowleft leftharpoonup leftharpoondown RightUpVector RightDownVector rightleftarrows upuparrows downdownarrows
  leftrightharpoons rightleftharpoons nLeftarrow DoubleLeftArrow DoubleUpArrow Implies Downarrow hArr Updownarrow
  LeftArrowBar RightArrowBar DownArrowUpArrow forall Exists nabla isinv ReverseElement notniva Coproduct sum MinusPlus
  ssetmn angle nshortmid shortparallel nparallel Integral ContourIntegral DoubleContourIntegral Because NotTilde simeq
  TildeFullEqual approx napprox HumpEqual esdot doteqdot fallingdotseq risingdotseq coloneq eqcolon circeq triangleq
  NotEqual Congruent NotCongruent leq geqq NotGreaterFullEqual lneqq lvertneqq gneqq gvertneqq ll gg NotGreaterGreater
  between NotLess ngtr NotLessEqual ngeq LessTilde GreaterTilde lessgtr NotGreaterLess prec succ PrecedesSlantEqual
  succcurlyeq precsim SucceedsTilde NotSucceeds nsupset SubsetEqual NotSubsetEqual NotSupersetEqual subsetneq
  supsetneq UnionPlus sqsupset SquareSubsetEqual SquareSupersetEqual CirclePlus CircleTimes CircleDot boxplus boxminus
  DownTee perp DoubleRightTee vartriangleleft LeftTriangleEqual RightTriangleEqual xwedge xvee bigcap bigcup diamond
  backsimeq curlyvee curlywedge Supset pitchfork lessdot gtrdot lesseqgtr gtreqless curlyeqprec NotPrecedesSlantEqual
  NotSucceedsSlantEqual NotSquareSubsetEqual NotSquareSupersetEqual precnsim ntriangleright NotRightTriangleEqual
  doublebarwedge RightCeiling LeftFloor RightFloor ulcorner urcorner llcorner OverBracket HorizontalLine Square squarf
  bigtriangleup blacktriangle triangle blacktriangleright bigtriangledown blacktriangledown triangledown
  blacktriangleleft lozenge bigcirc spadesuit diamondsuit maltese LeftDoubleBracket RightDoubleBracket langle
  RightAngleBracket longleftarrow LongRightArrow LongLeftRightArrow DoubleLongRightArrow bkarow dbkarow drbkarow
  seswar ReverseUpEquilibrium bigoplus bigotimes biguplus bigsqcup iiiint ddotseq lesseqqgtr preceq NotPrecedesEqual
  SucceedsEqual NotSucceedsEqual precneqq precapprox succapprox precnapprox succnapprox supseteqq nsupseteqq
  subsetneqq varsupsetneqq
`;

export interface EntityTable {
  /** Both sides are JavaScript text, not bytes. A few HTML5 entities stand for two characters. */
  textByName: Map<string, string>;
  nameByText: Map<string, string>;
}

function lazyTable(entities: Record<string, string>, preferred = ''): () => EntityTable {
  let table: EntityTable | undefined;
  return () => {
    if (table !== undefined) return table;
    const nameByText = new Map([["'", '#039']]);
    for (const [name, text] of Object.entries(entities)) {
      if (text === "'" || name.length < (nameByText.get(text)?.length ?? Infinity)) nameByText.set(text, name);
    }
    for (const name of preferred.match(/\w+/g) ?? []) nameByText.set(entities[name], name);
    return (table = { textByName: new Map(Object.entries(entities)), nameByText });
  };
}

const BASIC = { quot: '"', amp: '&', lt: '<', gt: '>' };
const basicHtml4 = lazyTable(BASIC);
const basicXml = lazyTable({ ...BASIC, apos: "'" });
const html4 = lazyTable(characterEntitiesHtml4);
const html5 = lazyTable(characterEntities, PREFERRED_NAMES);

/** Without `all`, only the entities of the characters that are special in markup. */
export function entityTable(doctype: number, all: boolean): EntityTable {
  if (!all || doctype === ENT_XML1) return doctype === ENT_HTML401 ? basicHtml4() : basicXml();
  return doctype === ENT_HTML5 ? html5() : html4();
}

export function entityText(name: string, doctype: number, all: boolean): string | undefined {
  return doctype === ENT_XHTML && name === 'apos' ? "'" : entityTable(doctype, all).textByName.get(name);
}

function isNonCharacter(code: number): boolean {
  return (code & 0xffff) >= 0xfffe || (code >= 0xfdd0 && code <= 0xfdef);
}

export function allowsCharacter(doctype: number, code: number): boolean {
  if (code < 0x20) return code === 9 || code === 10 || code === 13 || (code === 12 && doctype === ENT_HTML5);
  if ((code >= 0xd800 && code <= 0xdfff) || code > 0x10ffff) return false;
  if (doctype === ENT_XML1 || doctype === ENT_XHTML) return code !== 0xfffe && code !== 0xffff;
  return (code < 0x7f || code >= 0xa0) && !(doctype === ENT_HTML5 && isNonCharacter(code));
}

/** HTML lets a numeric entity name some characters that may not appear as they are. */
export function allowsNumericEntity(doctype: number, code: number): boolean {
  if (doctype === ENT_HTML401) return true;
  if (doctype === ENT_HTML5) {
    return code !== 13 && (allowsCharacter(doctype, code) || (code >= 0xd800 && code <= 0xdfff));
  }
  return allowsCharacter(doctype, code);
}
