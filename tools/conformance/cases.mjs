// What a case is, and what output it accepts. A case is a .phpt file, or NAME.php beside its exact output.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { VERSIONS } from '../support/programs.mjs';

const PHPT_SETTINGS = [
  ['fatal_error_backtraces', '0'],
  ['zend.assertions', '1'],
  ['date.timezone', 'UTC'],
];
const WILDCARDS = new Map([
  ['%e', '/'],
  ['%s', '[^\\r\\n]+'],
  ['%S', '[^\\r\\n]*'],
  ['%a', '[^]+'],
  ['%A', '[^]*'],
  ['%w', '\\s*'],
  ['%c', '[^]'],
  ['%i', '[+-]?\\d+'],
  ['%d', '\\d+'],
  ['%x', '[0-9a-fA-F]+'],
  ['%0', '\\x00'],
  ['%f', '[+-]?(?:\\d+(?:\\.\\d+)?|\\.\\d+)(?:[Ee][+-]?\\d+)?'],
]);

export const readBytes = (file) => readFileSync(file, 'latin1');
export const toBytes = (text) => Buffer.from(text).toString('latin1');

export const suffixOf = (version) => (version === '8.5' ? 'out' : `${version}.out`);

export function expectationFile(script, suffix) {
  return script.replace(/php$/, suffix);
}

/** A version with no output of its own prints what the next one does. */
export function expectationFor(script, version) {
  const files = VERSIONS.slice(VERSIONS.indexOf(version)).map((each) => expectationFile(script, suffixOf(each)));
  return files.find((file) => existsSync(file));
}

/** The files under a folder, relative to it, split into cases and the files that those may include. */
export function listFolder(folder, suffix) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const files = entries.map((entry) => join(entry.parentPath, entry.name).slice(folder.length + 1)).sort();
  const isCase = (file) =>
    file.endsWith('.phpt') || (file.endsWith('.php') && existsSync(join(folder, expectationFile(file, suffix))));
  return { cases: files.filter(isCase), companions: files.filter((file) => !/\.(?:phpt|out)$/.test(file)) };
}

/** A recorded output names the script by its base name. */
export function withoutFolder(output, script) {
  return output.replaceAll(toBytes(script), toBytes(basename(script)));
}

function trimmed(text) {
  const lines = text.replaceAll('\r\n', '\n');
  let end = lines.length;
  while (end > 0 && ' \t\n\r\0\v'.includes(lines[end - 1])) end--;
  return lines.slice(0, end).replace(/^[ \t\n\r\0\v]+/, '');
}

export function matchesFormat(format, text) {
  const source = format.replace(/%r([^]*?)%r|%[esSaAwcidx0f]|[\\^$.*+?()[\]{}|]/g, (token, pattern) =>
    pattern === undefined ? (WILDCARDS.get(token) ?? `\\${token}`) : `(?:${pattern})`,
  );
  return new RegExp(`^${source}$`, 's').test(text);
}

function readSections(file) {
  const sections = new Map();
  let current = '';
  for (const line of readBytes(file).split(/(?<=\n)/)) {
    const header = /^--([A-Z_]+)--/.exec(line);
    if (header) sections.set((current = header[1]), '');
    else sections.set(current, (sections.get(current) ?? '') + line);
  }
  return sections;
}

function readSettings(section) {
  const lines = [...section.matchAll(/^[ \t]*([^=\n]*?)[ \t]*=[ \t]*(.*?)\s*$/gm)];
  return lines.map(([, name, value]) => [name, value]);
}

/** `script` is the path under which the case will run. */
export function loadCase(file, script, suffix) {
  if (file.endsWith('.php')) {
    const expected = readBytes(expectationFile(file, suffix));
    return {
      source: readBytes(file),
      ini: [],
      expected,
      isFormat: false,
      normalize: (output) => withoutFolder(output, script),
    };
  }
  const sections = readSections(file);
  return {
    source: sections.get('FILE'),
    ini: [...PHPT_SETTINGS, ...readSettings(sections.get('INI') ?? '')],
    expected: trimmed(sections.get('EXPECT') ?? sections.get('EXPECTF')),
    isFormat: !sections.has('EXPECT'),
    mindsOthers:
      /SKIP_PERF_SENSITIVE/.test(sections.get('SKIPIF') ?? '') || /\bunlink\(/.test(sections.get('FILE') ?? ''),
    normalize: trimmed,
  };
}
