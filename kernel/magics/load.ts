import { formatCount, oneLine } from '../inspect/labels.ts';
import { FILE_KIND, FileError, KIND_FILE, orNull, readWholeFile } from '../php/runtime/file-system.ts';
import { request } from '../php/runtime/request.ts';
import { decodeUtf8, encodeUtf8 } from '../php/values/bytes.ts';
import { code, paragraph, quiet } from '../render/report.ts';
import { type Magic, pathOf, unquoted, UsageError } from './magic.ts';

/**
 * A file starts outside PHP's tags, and a cell inside them. Code with no tag at all is taken as a cell would take it.
 */
function startsWithText(source: string): boolean {
  return !/^(?:#!.*\r?\n)?\s*<\?/.test(source) && /^\s*<|<\?(?:php|=)/i.test(source);
}

/** The name as it was given, or else with `.php`. */
export function findFile(name: string): string {
  const exists = (file: string): boolean => orNull(() => request.host.files.status(pathOf(file), true)) !== null;
  return !exists(name) && exists(`${name}.php`) ? `${name}.php` : name;
}

function readText(file: string, maxBytes: number): string {
  const { files } = request.host;
  const refusal = (reason: string): UsageError => new UsageError(`cannot load ${oneLine(file)}: ${reason}`);
  try {
    const { mode, size } = files.status(pathOf(file), true);
    if ((mode & FILE_KIND) !== KIND_FILE) throw refusal('it is not a file');
    if (size > maxBytes) throw refusal(`a cell may have ${formatCount(maxBytes)} bytes. Use require`);
    const bytes = readWholeFile(files, pathOf(file));
    const text = decodeUtf8(bytes);
    if (encodeUtf8(text) !== bytes) throw refusal('it is not UTF-8, so a cell would change its bytes. Use require');
    return text.replace(/^\ufeff/, '');
  } catch (error) {
    throw error instanceof FileError ? refusal(error.message.toLowerCase()) : error;
  }
}

export const load: Magic = {
  name: '%load',
  operands: 'FILE',
  summary: "Put a file's code into this cell",
  description: 'The code takes the place of this line, and runs when you run the cell again.',
  example: '%load script.php',
  run({ operands: [operand], line }, workspace) {
    const file = findFile(unquoted(operand));
    const text = readText(file, workspace.maxCellBytes);
    const comment = `// %load ${oneLine(operand).replaceAll('?>', '? >')}`;
    workspace.replaceLine(line, `${comment}${startsWithText(text) ? ' ?>' : ''}\n${text}`);
    workspace.show([paragraph(quiet('Loaded '), code(oneLine(file)), quiet('. Run the cell again to run it.'))]);
  },
};
