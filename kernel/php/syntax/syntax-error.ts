/** Source that PHP refuses while reading it. The message is PHP's own, without the file and line. */
export class PhpSyntaxError extends Error {
  readonly line: number;
  /** Byte offset of the token at fault. */
  readonly offset: number;
  /** PHP raises it as a CompileError ("Fatal error"), not as a ParseError. */
  readonly fatal: boolean;
  /** The input merely ended early: more text could make it valid. */
  readonly atEnd: boolean;

  constructor(message: string, line: number, offset: number, traits: { fatal?: boolean; atEnd?: boolean } = {}) {
    super(message);
    this.name = 'PhpSyntaxError';
    this.line = line;
    this.offset = offset;
    this.fatal = traits.fatal ?? false;
    this.atEnd = traits.atEnd ?? false;
  }
}
