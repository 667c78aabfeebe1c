// Throwable and the exceptions that the engine throws.
import { pooled } from '../../heap/pool.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import {
  initializeThrowable,
  readThrowableField,
  throwableField,
  throwableToString,
  traceToString,
  writeThrowableField,
} from '../../runtime/errors/throwable.ts';
import { argumentCount, passedString } from '../../runtime/natives/native-frame.ts';
import { asReturned } from '../../runtime/natives/string-results.ts';
import { unsetProperty } from '../../runtime/objects/properties.ts';
import { toInt, toPhpString } from '../../runtime/operators/conversions.ts';
import type { PhpArray } from '../../values/array.ts';
import type { PhpObject } from '../../values/object.ts';
import { isString, type PhpString } from '../../values/strings.ts';
import { type Int, isInt } from '../../values/value.ts';
import { builtinClass } from '../declare.ts';

builtinClass('interface Throwable extends Stringable').members(`
  public function getMessage(): string;
  public function getCode();
  public function getFile(): string;
  public function getLine(): int;
  public function getTrace(): array;
  public function getPrevious(): ?Throwable;
  public function getTraceAsString(): string;`);

/** What is not passed keeps the default that a subclass may have declared. */
function construct(self: PhpObject, _message: string, code: Int, previous: PhpObject | null): void {
  if (argumentCount() > 0) writeThrowableField(self, 'message', passedString(1));
  if (code !== 0) writeThrowableField(self, 'code', code);
  if (previous !== null) writeThrowableField(self, 'previous', previous);
}

/** The untyped properties may have been unserialized with any value. */
function dropMistypedFields(self: PhpObject): void {
  const message = throwableField(self, 'message') ?? null;
  const code = throwableField(self, 'code') ?? null;
  if (message !== null && !isString(message)) unsetProperty(self, 'message', self.cls);
  if (code !== null && !isInt(code)) unsetProperty(self, 'code', self.cls);
}

function textField(self: PhpObject, name: string): PhpString {
  return pooled(toPhpString(readThrowableField(self, name)));
}

function declareBase(name: string, lineProperty: string): void {
  builtinClass(`class ${name} implements Throwable`)
    .members(`
      protected $message = "";
      private string $string = "";
      protected $code = 0;
      protected string $file = "";
      ${lineProperty}
      private array $trace = [];
      private ?Throwable $previous = null;`)
    .handlers({ create: initializeThrowable, uncloneable: true })
    .method('private function __clone(): void', () => {
      throw phpError('Exception', 'Cannot clone object using __clone()');
    })
    .method(
      'public function __construct(string $message = "", int64 $code = 0, ?Throwable $previous = null)',
      construct,
    )
    .method('public function __wakeup(): ~void', dropMistypedFields)
    .method('final public function getMessage(): string', (self) => textField(self, 'message'), { result: asReturned })
    .method('final public function getCode()', (self) => readThrowableField(self, 'code'))
    .method('final public function getFile(): string', (self) => textField(self, 'file'), { result: asReturned })
    .method('final public function getLine(): int', (self) => toInt(readThrowableField(self, 'line')))
    .method('final public function getTrace(): array', (self) => readThrowableField(self, 'trace'))
    .method('final public function getPrevious(): ?Throwable', (self) => readThrowableField(self, 'previous'))
    .method('final public function getTraceAsString(): string', (self) =>
      traceToString(readThrowableField(self, 'trace') as PhpArray),
    )
    .method('public function __toString(): string', throwableToString);
}

declareBase('Exception', 'protected int $line = 0;');

builtinClass('class ErrorException extends Exception')
  .members('protected int $severity = E_ERROR;')
  .method(
    'public function __construct(string $message = "", int64 $code = 0, int $severity = E_ERROR, ?string $filename = null, ?int $line = null, ?Throwable $previous = null)',
    (self, message, code, severity, filename, line, previous) => {
      construct(self, message, code, previous);
      writeThrowableField(self, 'severity', severity);
      if (filename !== null) writeThrowableField(self, 'file', passedString(4));
      if (line !== null || filename !== null) writeThrowableField(self, 'line', line ?? 0);
    },
  )
  .method('final public function getSeverity(): int', (self) => readThrowableField(self, 'severity'));

declareBase('Error', 'protected int $line;');

builtinClass('class CompileError extends Error');
builtinClass('class ParseError extends CompileError');
builtinClass('class TypeError extends Error');
builtinClass('class ArgumentCountError extends TypeError');
builtinClass('class ValueError extends Error');
builtinClass('class ArithmeticError extends Error');
builtinClass('class DivisionByZeroError extends ArithmeticError');
builtinClass('class UnhandledMatchError extends Error');
builtinClass('class RequestParseBodyException extends Exception');
builtinClass('class AssertionError extends Error');
