import { readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { COMMENT_STAMP, reasonToKeep, SCRIPT_STAMP, type Stamp } from '../magics/scripts/export-file.ts';
import { isRunnable, type Notebook, parseNotebook } from '../node/notebook/notebook-file.ts';
import { reasonOf } from '../node/system-error.ts';
import { decodeUtf8, encodeUtf8 } from '../php/values/bytes.ts';
import { Destination } from './destination.ts';

export interface ExportOptions {
  output: string;
  force?: boolean;
  request?: number;
}

interface Made {
  /** Bytes. */
  content: string;
  stamp: Stamp;
  remarks: string[];
}

/** Each format loads only what it needs. */
type Format = (notebook: Notebook, path: string, options: ExportOptions) => Promise<Made>;

/** That of a GitHub issue. */
const LONGEST_POST = 65_536;

function remarksOnOutputs({ cells }: Notebook): string[] {
  const unrun = cells.filter((cell) => isRunnable(cell) && cell.execution_count == null && cell.outputs!.length === 0);
  if (unrun.length === 0) return [];
  const some = unrun.length === 1 ? '1 cell has' : `${unrun.length} cells have`;
  return [`${some} not been run. An export has the stored outputs, and dtor exec stores them.`];
}

const html: Format = async (notebook, path) => {
  const text = (await import('../node/export/as-html.ts')).notebookAsHtml(notebook, path);
  return { content: encodeUtf8(text), stamp: COMMENT_STAMP, remarks: remarksOnOutputs(notebook) };
};

const markdown: Format = async (notebook) => {
  const text = (await import('../node/export/as-markdown.ts')).notebookAsMarkdown(notebook);
  const tooLong = text.length > LONGEST_POST ? ['It is too long for one GitHub issue or comment.'] : [];
  return { content: encodeUtf8(text), stamp: COMMENT_STAMP, remarks: [...remarksOnOutputs(notebook), ...tooLong] };
};

const script: Format = async (notebook, _path, { request }) => {
  const { source, omissions, obstacles } = (await import('../node/export/as-script.ts')).notebookAsScript(
    notebook,
    request,
  );
  const differences = obstacles.map((clause) => `It differs from the notebook: ${clause}.`);
  return { content: source, stamp: SCRIPT_STAMP, remarks: [...omissions, ...differences] };
};

const FORMATS: Partial<Record<string, Format>> = {
  '.html': html,
  '.htm': html,
  '.md': markdown,
  '.markdown': markdown,
  '.php': script,
};

function readNotebook(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new Error(`cannot read it: ${reasonOf(error)}`);
  }
}

export async function exportCommand(path: string, options: ExportOptions): Promise<void> {
  const { output, force, request } = options;
  const format = FORMATS[extname(output).toLowerCase()];
  if (format === undefined) throw new Error('the ending of -o chooses the format: .html, .md or .php');
  if (request !== undefined && format !== script) throw new Error('--request is only for a .php file');
  const destination = new Destination(output, output);
  let made: Made;
  try {
    made = await format(parseNotebook(readNotebook(path)), path, options);
  } catch (error) {
    throw new Error(`${path}: ${(error as Error).message}`);
  }
  const { content, stamp, remarks } = made;
  const reason = force ? null : reasonToKeep(destination.original?.toString('latin1') ?? '', content, stamp);
  if (reason !== null) throw new Error(`${output} ${reason}. --force overwrites it`);
  destination.save(decodeUtf8(stamp.add(content)));
  for (const line of [`${path}: exported as ${output}`, ...remarks.map((remark) => `  ${remark}`)]) console.error(line);
}
