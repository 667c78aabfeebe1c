import { phpError } from '../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { requestState } from '../../runtime/request.ts';
import type { Value } from '../../values/value.ts';
import { builtin, builtinClass, builtinConstants } from '../declare.ts';
import { Decoder } from './decoder.ts';
import { Encoder } from './encoder.ts';
import { ERRORS, type ErrorName, FLAGS, JsonFailure } from './options.ts';

const MAX_DEPTH = 2 ** 31 - 1;
const ERROR_NAMES = Object.keys(ERRORS);

const state = requestState(() => ({ error: 'NONE' as ErrorName }));

builtinConstants({ ...FLAGS, ...Object.fromEntries(ERROR_NAMES.map((name, code) => [`JSON_ERROR_${name}`, code])) });
builtinClass('interface JsonSerializable').members('public function jsonSerialize(): ~mixed;');
builtinClass('class JsonException extends Exception');

/** Reports a failure by an exception, which leaves json_last_error() alone, or else by json_last_error(). */
function attempt(throws: boolean, onFailure: Value, work: () => [result: Value, error: ErrorName]): Value {
  try {
    const [result, error] = work();
    if (!throws) state().error = error;
    return result;
  } catch (failure) {
    if (!(failure instanceof JsonFailure)) throw failure;
    if (throws) throw phpError('JsonException', failure.message, ERROR_NAMES.indexOf(failure.reason));
    state().error = failure.reason;
    return onFailure;
  }
}

function decode(json: string, flags: number, depth: number, depthPosition: number): Value {
  if (json !== '' && depth <= 0) throw argumentValueError(depthPosition, 'must be greater than 0');
  if (json !== '' && depth > MAX_DEPTH) throw argumentValueError(depthPosition, `must be less than ${MAX_DEPTH}`);
  return new Decoder(json, flags, depth).decode();
}

builtin('json_encode(mixed $value, int $flags = 0, int $depth = 512): string|false', (value, flags, depth) => {
  const isPartial = (flags & FLAGS.JSON_PARTIAL_OUTPUT_ON_ERROR) !== 0;
  return attempt((flags & FLAGS.JSON_THROW_ON_ERROR) !== 0 && !isPartial, false, () => {
    const encoder = new Encoder(flags, depth);
    const json = encoder.encode(value);
    if (encoder.error !== 'NONE' && !isPartial) throw new JsonFailure(encoder.error);
    return [json, encoder.error];
  });
});

builtin(
  'json_decode(string $json, ?bool $associative = null, int $depth = 512, int $flags = 0): mixed',
  (json, associative, depth, flags) => {
    const throws = (flags & FLAGS.JSON_THROW_ON_ERROR) !== 0;
    if (!throws) state().error = 'NONE';
    const options = associative === null ? flags : (flags & ~FLAGS.JSON_OBJECT_AS_ARRAY) | Number(associative);
    return attempt(throws, null, () => [decode(json, options, depth, 3), 'NONE']);
  },
);

builtin('json_validate(string $json, int $depth = 512, int $flags = 0): bool', (json, depth, flags) => {
  if (flags !== 0 && flags !== FLAGS.JSON_INVALID_UTF8_IGNORE) {
    throw argumentValueError(3, 'must be a valid flag (allowed flags: JSON_INVALID_UTF8_IGNORE)');
  }
  state().error = 'NONE';
  return attempt(false, false, () => {
    // As arrays, so that validating uses up no object handles.
    decode(json, flags | FLAGS.JSON_OBJECT_AS_ARRAY, depth, 2);
    return [true, 'NONE'];
  });
});

builtin('json_last_error(): int', () => ERROR_NAMES.indexOf(state().error));
builtin('json_last_error_msg(): string', () => ERRORS[state().error]);
