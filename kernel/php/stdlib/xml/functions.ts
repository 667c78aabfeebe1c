// The xml_* functions, which call handlers as they parse.
import { arrayOf, listOf, replaced } from '../../heap/elements.ts';
import { type Callable, releaseCallable, resolveCallable, retainCallable } from '../../runtime/calls/callable.ts';
import { deprecatedInFunction, failWithWarning } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { argumentTypeError, argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import { toBool, toInt, toStr } from '../../runtime/operators/conversions.ts';
import { assignToRef } from '../../runtime/symbols/references.ts';
import { upperCase } from '../../values/bytes.ts';
import type { PhpObject } from '../../values/object.ts';
import { mapPaced } from '../../values/pacing.ts';
import { typeName } from '../../values/type-names.ts';
import type { Value } from '../../values/value.ts';
import { builtin, builtinClass, builtinConstants } from '../declare.ts';
import { LIBXML_PARSEHUGE } from '../libxml/options.ts';
import ERROR_STRINGS from './error-strings.json' with { type: 'json' };
import { Dispatcher, type Entry, type HandlerKind, ParserState, TARGET_ENCODINGS } from './events.ts';

const ERRORS = `NONE NO_MEMORY SYNTAX NO_ELEMENTS INVALID_TOKEN UNCLOSED_TOKEN PARTIAL_CHAR TAG_MISMATCH
  DUPLICATE_ATTRIBUTE JUNK_AFTER_DOC_ELEMENT PARAM_ENTITY_REF UNDEFINED_ENTITY RECURSIVE_ENTITY_REF ASYNC_ENTITY
  BAD_CHAR_REF BINARY_ENTITY_REF ATTRIBUTE_EXTERNAL_ENTITY_REF MISPLACED_XML_PI UNKNOWN_ENCODING INCORRECT_ENCODING
  UNCLOSED_CDATA_SECTION EXTERNAL_ENTITY_HANDLING`;
/** The fields that the options set, from option 1 on. */
const OPTIONS = ['foldsCase', 'targetEncoding', 'tagOffset', 'skipsWhite', 'parsesHuge'] as const;

builtinConstants({
  ...Object.fromEntries(ERRORS.split(/\s+/).map((name, code) => [`XML_ERROR_${name}`, code])),
  XML_OPTION_CASE_FOLDING: 1,
  XML_OPTION_TARGET_ENCODING: 2,
  XML_OPTION_SKIP_TAGSTART: 3,
  XML_OPTION_SKIP_WHITE: 4,
  XML_OPTION_PARSE_HUGE: 5,
  XML_SAX_IMPL: 'libxml',
});

builtinClass('final class XMLParser')
  .strictProperties()
  .notSerializable()
  .handlers({
    create: (self) => (self.native = new ParserState()),
    compare: () => 1,
    uncloneable: true,
    refusesNew: 'Cannot directly construct XMLParser, use xml_parser_create() or xml_parser_create_ns() instead',
  });

function stateOf(parser: PhpObject): ParserState {
  return parser.native as ParserState;
}

function create(encoding: string | null, separator: string | null): PhpObject {
  const targetEncoding = upperCase(encoding || 'UTF-8');
  if (!TARGET_ENCODINGS.has(targetEncoding)) throw argumentValueError(1, 'is not a supported source encoding');
  const parser = newObject('XMLParser');
  Object.assign(stateOf(parser), { targetEncoding, separator });
  return parser;
}

builtin('xml_parser_create(?string $encoding = null): XMLParser', (encoding) => create(encoding, null));
builtin('xml_parser_create_ns(?string $encoding = null, string $separator = ":"): XMLParser', (encoding, separator) =>
  create(encoding, separator.slice(0, 1)),
);
builtin(
  "#[Deprecated(since: '8.5', message: 'as it has no effect since PHP 8.0')] xml_parser_free(XMLParser $parser): bool",
  (parser) => !stateOf(parser).isParsing || failWithWarning('Parser cannot be freed while it is parsing.'),
);

builtin(
  "#[Deprecated(since: '8.4', message: 'provide a proper method callable to xml_set_*_handler() functions')] xml_set_object(XMLParser $parser, object $object): true",
  (parser, object) => {
    stateOf(parser).receiver = replaced(stateOf(parser).receiver, object);
    return true;
  },
);

/** A string that names no function names a method of the object from xml_set_object(). */
function handlerFrom({ receiver }: ParserState, value: Value, position: number): Callable | null {
  const callable = value === null ? null : resolveCallable(value);
  if (typeof callable !== 'string') return callable;
  if (typeName(value) !== 'string') throw argumentTypeError(position, 'must be of type callable|string|null');
  deprecatedInFunction('Passing non-callable strings is deprecated since 8.4');
  if (toStr(value) === '') return null;
  if (receiver === null) {
    throw argumentValueError(position, 'an object must be set via xml_set_object() to be able to lookup method');
  }
  const method = resolveCallable(listOf([receiver, value]));
  if (typeof method !== 'string') return method;
  throw argumentValueError(position, `method ${receiver.cls.name}::${toStr(value)}() does not exist`);
}

function setting(...kinds: HandlerKind[]): (parser: PhpObject, ...values: Value[]) => true {
  return (parser, ...values) => {
    const state = stateOf(parser);
    const given = values.map((value, index) => handlerFrom(state, value, index + 2));
    given.forEach((handler, index) => {
      const old = state.handlers.get(kinds[index]);
      if (handler === null) state.handlers.delete(kinds[index]);
      else state.handlers.set(kinds[index], retainCallable(handler));
      if (old !== undefined) releaseCallable(old);
    });
    return true;
  };
}

builtin(
  'xml_set_element_handler(XMLParser $parser, @callable|string|null $start_handler, @callable|string|null $end_handler): true',
  setting('start', 'end'),
);

const SETTERS: Record<string, HandlerKind> = {
  character_data: 'text',
  processing_instruction: 'instruction',
  default: 'default',
  start_namespace_decl: 'namespace start',
  // PHP never calls this one.
  end_namespace_decl: 'namespace end',
};
for (const [name, kind] of Object.entries(SETTERS)) {
  builtin(`xml_set_${name}_handler(XMLParser $parser, @callable|string|null $handler): true` as string, setting(kind));
}

function parse(self: PhpObject, data: string, isFinal: boolean, entries: Entry[] | null = null): number {
  const state = stateOf(self);
  if (state.isParsing) throw phpError('Error', 'Parser must not be called recursively');
  state.isParsing = true;
  try {
    const options = state.parsesHuge ? LIBXML_PARSEHUGE : 0;
    state.parser.feed(data, isFinal, new Dispatcher(self, entries), options, state.separator !== null);
  } finally {
    state.isParsing = false;
  }
  return Number(state.parser.errorCode === 0);
}

builtin('xml_parse(XMLParser $parser, string $data, bool $is_final = false): int', (...args) => parse(...args));

builtin(
  'xml_parse_into_struct(XMLParser $parser, string $data, &$values, &$index = null): int|false',
  (parser, data, values, index) => {
    const entries: Entry[] = [];
    const status = parse(parser, data, true, entries);
    const positions = new Map<string, number[]>();
    const rows = mapPaced(entries, (entry, position) => {
      if (!positions.has(entry.tag)) positions.set(entry.tag, []);
      positions.get(entry.tag)!.push(position);
      const fields = Object.entries(entry) as [string, NonNullable<Entry[keyof Entry]>][];
      return arrayOf(fields.map(([key, field]) => [key, Array.isArray(field) ? arrayOf(field) : field]));
    });
    assignToRef(values, listOf(rows));
    if (index !== undefined) assignToRef(index, arrayOf(Array.from(positions, ([tag, list]) => [tag, listOf(list)])));
    return status;
  },
);

builtin('xml_get_error_code(XMLParser $parser): int', (parser) => stateOf(parser).parser.errorCode);
builtin('xml_error_string(int $error_code): ?string', (code) =>
  code in ERROR_STRINGS ? ERROR_STRINGS[code] : 'Unknown',
);
builtin('xml_get_current_line_number(XMLParser $parser): int', (parser) => stateOf(parser).parser.line);
builtin('xml_get_current_column_number(XMLParser $parser): int', (parser) => stateOf(parser).parser.column);
builtin('xml_get_current_byte_index(XMLParser $parser): int', (parser) => stateOf(parser).parser.offset);

function fieldOf(option: number): (typeof OPTIONS)[number] {
  if (option < 1 || option > OPTIONS.length) throw argumentValueError(2, 'must be a XML_OPTION_* constant');
  return OPTIONS[option - 1];
}

builtin('xml_parser_set_option(XMLParser $parser, int $option, $value): bool', (parser, option, value) => {
  const state = stateOf(parser);
  const field = fieldOf(option);
  if (field === 'targetEncoding') {
    if (!TARGET_ENCODINGS.has(upperCase(toStr(value)))) {
      throw argumentValueError(3, 'is not a supported target encoding');
    }
    state[field] = upperCase(toStr(value));
  } else if (field === 'tagOffset') {
    const offset = Number(toInt(value));
    if (offset < 0 || offset >= 2 ** 31) {
      return failWithWarning(
        'Argument #3 ($value) must be between 0 and 2147483647 for option XML_OPTION_SKIP_TAGSTART',
      );
    }
    state[field] = offset;
  } else {
    state[field] = toBool(value);
  }
  return true;
});

builtin(
  'xml_parser_get_option(XMLParser $parser, int $option): string|int|bool',
  (parser, option) => stateOf(parser)[fieldOf(option)],
);
