import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { oneLine } from '../inspect/labels.ts';
import { reasonOf } from '../node/system-error.ts';
import { request } from '../php/runtime/request.ts';
import { decodeUtf8, encodeUtf8 } from '../php/values/bytes.ts';
import { code, paragraph, quiet, warning } from '../render/report.ts';
import { type Magic, unquoted, UsageError } from './magic.ts';
import { reasonToKeep, stamped } from './scripts/export-file.ts';
import { exportScript } from './scripts/exporter.ts';

/** Through the request's files, so that `%verify` knows what was there before. */
function write(path: string, source: string): void {
  const { files } = request.host;
  const file = files.open(encodeUtf8(path), { read: false, write: true, create: true, truncate: true });
  try {
    files.write(file, source, null);
  } finally {
    files.close(file);
  }
}

function save(file: string, source: string, force: boolean): void {
  const path = resolve(decodeUtf8(request.host.workingFolder), file);
  let reason: string | null;
  try {
    reason = force || !existsSync(path) ? null : reasonToKeep(readFileSync(path, 'latin1'), source);
    if (reason === null) write(path, stamped(source));
  } catch (error) {
    throw new UsageError(`cannot write ${oneLine(file)}: ${reasonOf(error).toLowerCase()}`);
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
    const facts = { script: decodeUtf8(source), file, omissions, obstacles };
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
