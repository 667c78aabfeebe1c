import type { Facts } from '../inspect/facts.ts';
import { oneLine } from '../inspect/labels.ts';
import { FileError, orNull, readWholeFile } from '../php/runtime/file-system.ts';
import { request } from '../php/runtime/request.ts';
import { decodeUtf8 } from '../php/values/bytes.ts';
import { code, paragraph, quiet, warning } from '../render/report.ts';
import { type Magic, pathOf, unquoted, UsageError } from './magic.ts';
import { reasonToKeep, SCRIPT_STAMP } from './scripts/export-file.ts';
import { exportScript } from './scripts/exporter.ts';

/** Through the request's files, so that `%verify` knows what was there before. */
function write(path: string, source: string): void {
  const { files } = request.host;
  const file = files.open(path, { read: false, write: true, create: true, truncate: true });
  try {
    files.write(file, source, null);
  } finally {
    files.close(file);
  }
}

function save(file: string, source: string, force: boolean): void {
  const { files } = request.host;
  const path = pathOf(file);
  let reason: string | null;
  try {
    const exists = orNull(() => files.status(path, true)) !== null;
    reason = force || !exists ? null : reasonToKeep(readWholeFile(files, path), source, SCRIPT_STAMP);
    if (reason === null) write(path, SCRIPT_STAMP.add(source));
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    throw new UsageError(`cannot write ${oneLine(file)}: ${error.message.toLowerCase()}`);
  }
  if (reason !== null) throw new UsageError(`${oneLine(file)} ${reason}. --force overwrites it`);
}

export const exportMagic: Magic = {
  name: '%export',
  operands: '[FILE]',
  summary: 'The request so far as one plain script',
  description:
    'It has the declarations kept from earlier requests, and ends at an uncaught error. Without a FILE, it is shown.',
  example: '$a = new stdClass;\n%export',
  options: { force: { help: 'Overwrite a FILE that is not an earlier export, or has been edited' } },
  run({ operands, options }, workspace) {
    const { source, omissions, obstacles } = exportScript(workspace.transcripts.at(-1)!);
    const file = operands.length > 0 ? unquoted(operands[0]) : null;
    const facts: Facts = { magic: '%export', script: decodeUtf8(source), file, omissions, obstacles };
    if (file === null) return workspace.show([{ kind: 'preformatted', text: facts.script }], facts);
    save(file, source, options.force === true);
    return workspace.show(
      [
        paragraph('Wrote ', code(oneLine(file)), '.'),
        ...omissions.map((text) => paragraph(quiet(text))),
        ...obstacles.map((clause) => paragraph(warning(`It differs from the notebook: ${clause}.`))),
      ],
      facts,
    );
  },
};
