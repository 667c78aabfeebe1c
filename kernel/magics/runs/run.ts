import type { Script } from '../../inspect/endings/explanation.ts';
import { oneLine } from '../../inspect/labels.ts';
import { fileOf } from '../../php/notebook/piece.ts';
import { FileError, readWholeFile } from '../../php/runtime/file-system.ts';
import { splitSetting } from '../../php/runtime/ini-setting.ts';
import { activate, request } from '../../php/runtime/request.ts';
import { RefusedSetting } from '../../php/stdlib/standard/system/startup.ts';
import { grammarOf } from '../../php/syntax/features.ts';
import { decodeUtf8, encodeUtf8 } from '../../php/values/bytes.ts';
import { findFile } from '../load.ts';
import { type Call, type Magic, pathOf, UsageError } from '../magic.ts';
import { versionNamed } from '../php.ts';
import { terminated } from '../scripts/compared-script.ts';
import { INTERRUPTED, Interrupted } from '../scripts/run-apart.ts';
import type { PieceOutcome, Workspace } from '../workspace.ts';
import { reportOn } from './report.ts';
import { ScriptRun } from './script-run.ts';

const DESCRIPTION =
  "It has a request of its own, so the notebook's variables stay. Files are really written. " +
  'Afterwards, %why and %life answer for its objects too.';

const OPTIONS: Magic['options'] = {
  d: { value: 'KEY=VALUE', repeats: true, help: 'An ini setting, as for php' },
  php: { value: 'VERSION', help: "The version of PHP, if not the notebook's" },
};

function settingsOf(options: Call['options']): Required<Pick<Script, 'ini' | 'version'>> {
  const ini = ((options.d ?? []) as string[]).map((text) => splitSetting(encodeUtf8(text)));
  return { ini, version: versionNamed((options.php ?? request.profile.version) as string) };
}

function readScript(file: string): string {
  try {
    return readWholeFile(request.host.files, pathOf(file));
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    throw new UsageError(`cannot run ${oneLine(file)}: ${error.message.toLowerCase()}`);
  }
}

async function runAndExplain(
  magic: '%run' | '%%run',
  script: Script,
  workspace: Workspace,
): Promise<PieceOutcome | undefined> {
  const notebook = request;
  const run = new ScriptRun(script, workspace.cell, notebook.host);
  try {
    const { blocks, facts } = await workspace.closingNewFiles(() => reportOn(run.explain()));
    workspace.runs.add(run, workspace.cells.running);
    workspace.show(blocks, { magic, ...facts });
    return undefined;
  } catch (error) {
    if (error instanceof RefusedSetting) throw new UsageError(decodeUtf8(error.message));
    if (error instanceof Interrupted) return INTERRUPTED;
    throw error;
  } finally {
    activate(notebook);
  }
}

export const run: Magic = {
  name: '%run',
  operands: 'FILE [ARGS...]',
  summary: 'Run a script, and explain how its objects ended',
  description: DESCRIPTION,
  example:
    "file_put_contents('dtor-example.php', '<?php $a = new stdClass; $a->self = $a; unset($a);');\n" +
    "%run dtor-example.php\nunlink('dtor-example.php');",
  options: OPTIONS,
  draws: true,
  run({ operands: [name, ...args], options }, workspace) {
    const file = findFile(name);
    const script = { file: encodeUtf8(file), source: readScript(file), args: args.map(encodeUtf8) };
    return runAndExplain('%run', { ...script, ...settingsOf(options) }, workspace);
  },
};

export const runCell: Magic = {
  name: '%%run',
  operands: '[ARGS...]',
  summary: 'Run this cell as a script of its own, and explain how its objects ended',
  description: DESCRIPTION,
  example: '%%run\n$a = new stdClass;\n$a->self = $a;\nunset($a);',
  options: OPTIONS,
  draws: true,
  run({ operands, options, body, line }, workspace) {
    if (body.trim() === '') throw new UsageError('the script goes on the lines below it. For a file, write %run FILE');
    const settings = settingsOf(options);
    const { source } = terminated(`<?php ${'\n'.repeat(line)}${encodeUtf8(body)}`, grammarOf(settings.version));
    const script = { file: fileOf(workspace), source, args: operands.map(encodeUtf8), ...settings };
    return runAndExplain('%%run', script, workspace);
  },
};
