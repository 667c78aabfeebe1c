// From libxml2's error structures to PHP's three ways of wording them.
import { findMalformed } from '../../mbstring/utf8.ts';
import { reportError, reportWithPosition, WARNING, type XmlError } from '../errors.ts';
import type { Libxml2 } from './instance.ts';
import { ERROR_FIELDS, INPUT_FIELDS, PARSER_FIELDS } from './layout.ts';

/** `positioned` ends with the line, as DOMDocument has it. `quoting` shows the line itself, as SimpleXML has it. */
export type Wording = 'plain' | 'positioned' | 'quoting';

const FROM_PARSER = 1;
const INVALID_ENCODING = 81;
/** The parts of libxml2 whose errors come with a parser. */
const PARSER_DOMAINS = new Map([
  [FROM_PARSER, 'parser'],
  [3, 'namespace'],
  [4, 'validity'],
  [8, 'I/O'],
  [23, 'validity'],
]);
const EXCERPT_WIDTH = 80;

export function readError(lib: Libxml2, address: number): XmlError {
  return {
    level: lib.word(address + ERROR_FIELDS.level),
    code: lib.word(address + ERROR_FIELDS.code),
    column: lib.word(address + ERROR_FIELDS.column),
    message: lib.textField(address + ERROR_FIELDS.message) ?? '',
    file: lib.textField(address + ERROR_FIELDS.file) ?? '',
    line: lib.word(address + ERROR_FIELDS.line),
  };
}

/** The line that the parser is in, and under it a caret (xmlParserPrintFileContext). */
function excerptOf(lib: Libxml2, input: number): string[] {
  const { bytes } = lib;
  const isBreak = (at: number): boolean => bytes[at] === 10 || bytes[at] === 13;
  const first = lib.word(input + INPUT_FIELDS.start);
  const position = lib.word(input + INPUT_FIELDS.position);
  let start = position;
  while (start > first && isBreak(start)) start--;
  for (let steps = 0; steps < EXCERPT_WIDTH && start > first && !isBreak(start); steps++) start--;
  if (isBreak(start)) start++;
  while (start < position && (bytes[start] & 0xc0) === 0x80) start++;
  let end = start;
  while (end - start < EXCERPT_WIDTH && bytes[end] !== 0 && !isBreak(end)) end++;
  const shown = lib.text(start, end);
  const line = findMalformed(shown) < 0 ? shown : shown.slice(0, findMalformed(shown));
  const lead = line.slice(0, Math.max(0, Math.min(position - start, EXCERPT_WIDTH - 1)));
  return [line, `${lead.replace(/[^\t]/g, ' ')}^`];
}

function bytesAt(lib: Libxml2, input: number): string {
  const position = lib.word(input + INPUT_FIELDS.position);
  const shown = lib.bytes.subarray(position, Math.min(position + 4, lib.word(input + INPUT_FIELDS.end)));
  return `Bytes:${Array.from(shown, (byte) => ` 0x${byte.toString(16).toUpperCase().padStart(2, '0')}`).join('')}`;
}

/** xmlFormatError */
function quotingLines(lib: Libxml2, error: XmlError, domain: number, parser: number): string[] {
  const complaint = `${PARSER_DOMAINS.get(domain)} ${error.level === WARNING ? 'warning' : 'error'} : ${error.message}`;
  const innermost = parser && lib.word(parser + PARSER_FIELDS.input);
  if (innermost === 0) return [complaint];
  const placeOf = (input: number): string => {
    const file = lib.textField(input + INPUT_FIELDS.file);
    const line = lib.word(input + INPUT_FIELDS.line);
    return file !== null ? `${file}:${line}: ` : domain === FROM_PARSER ? `Entity: line ${line}: ` : '';
  };
  const count = lib.word(parser + PARSER_FIELDS.inputCount);
  const isInEntity = count > 1 && lib.word(innermost + INPUT_FIELDS.file) === 0;
  const input = isInEntity ? lib.word(lib.word(parser + PARSER_FIELDS.inputs) + (count - 2) * 4) : innermost;
  return [
    placeOf(input) + complaint,
    ...(error.code === INVALID_ENCODING ? [bytesAt(lib, input)] : []),
    ...excerptOf(lib, input),
    ...(isInEntity ? [placeOf(innermost), ...excerptOf(lib, innermost)] : []),
  ];
}

/** A pointer to a function of type xmlStructuredErrorFunc. */
export function errorHandler(lib: Libxml2, wording: Wording): number {
  return lib.callback('void', (_data, address) => {
    const error = readError(lib, address);
    const domain = lib.word(address + ERROR_FIELDS.domain);
    if (wording === 'plain' || !PARSER_DOMAINS.has(domain)) return reportError(error);
    const parser = lib.word(address + ERROR_FIELDS.parser);
    if (wording === 'quoting') return reportError(error, quotingLines(lib, error, domain, parser));
    const input = parser && lib.word(parser + PARSER_FIELDS.input);
    if (input === 0) return reportError(error);
    reportWithPosition(error, lib.textField(input + INPUT_FIELDS.file), lib.word(input + INPUT_FIELDS.line));
  });
}
