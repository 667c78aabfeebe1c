// The parts of php-parser 3.7.0 that we build on; its own typings leave them out.

declare module 'php-parser/src/tokens.js' {
  const tokens: { names: Record<string, number>; values: Record<number, string> };
  export default tokens;
}

declare module 'php-parser/src/lexer.js' {
  export default class Lexer {
    constructor(engine: { tokens: { names: Record<string, number> } });
    version: number;
    all_tokens: boolean;
    short_tags: boolean;
    mode_eval: boolean;
    offset: number;
    size: number;
    yytext: string;
    keywords: Record<string, number | undefined>;
    castKeywords: Record<string, number | undefined>;
    conditionStack: string[];
    curCondition: string;
    /** The `match...` method of the current state. */
    stateCb: () => string;
    setInput(source: string): this;
    begin(state: string): this;
    popState(): void;
    input(): string;
    is_TOKEN(): boolean;
    /** Reads the rest of an operator whose first character has been taken. */
    consume_TOKEN(): string | number;
    matchINITIAL(): string;
    matchST_IN_SCRIPTING(): string;
    matchST_LOOKING_FOR_PROPERTY(): string;
    matchST_LOOKING_FOR_VARNAME(): string;
    matchST_VAR_OFFSET(): string;
    matchST_DOUBLE_QUOTES(): string;
    matchST_BACKQUOTE(): string;
    matchST_HEREDOC(): string;
    matchST_NOWDOC(): string;
    T_STRING(): string;
    consume_NUM(): string;
    is_HEREDOC(): boolean;
  }
}
