import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { extname } from 'node:path';
import type { FindingKind } from '../inspect/endings/finding-kinds.ts';
import type { FactsOf } from '../inspect/facts.ts';
import type { ExplainJob, ExplainResult } from '../node/explain-job.ts';
import { searchOfRun } from '../node/notebook/findings.ts';
import { reasonOf } from '../node/system-error.ts';
import { splitSetting } from '../php/runtime/ini-setting.ts';
import type { Version } from '../php/runtime/versions/profiles.ts';
import { encodeUtf8 } from '../php/values/bytes.ts';
import type { MimeBundle } from '../session/protocol.ts';
import { Destination } from './destination.ts';
import { reasonsToFail } from './fail-on.ts';
import { startScriptWorker } from './script-worker.ts';

type Format = 'text' | 'json' | 'html';

export interface ExplainOptions {
  d?: string[];
  php: Version;
  format?: Format;
  output?: string;
  failOn?: FindingKind[];
}

const FORMATS_BY_ENDING: Partial<Record<string, Format>> = { '.json': 'json', '.html': 'html', '.htm': 'html' };
const OWN_OPTION = /^--(?:fail-on|format)(?:=|$)/;

function readScript(file: string): string {
  try {
    return readFileSync(file, 'latin1');
  } catch (error) {
    throw new Error(`cannot read ${file}: ${reasonOf(error)}`);
  }
}

/** A slip such as `-o worker.php job.php` must not cost a script. */
function destinationOf(output: string, file: string): Destination {
  if (output === '') throw new Error('-o needs the name of a file');
  const [there, script] = [output, file].map((path) => statSync(path, { throwIfNoEntry: false }));
  if ((there?.ino === script?.ino && there?.dev === script?.dev) || /\.(?:php|ipynb)$/i.test(output)) {
    throw new Error(`-o names the file for the report, and ${output} is no name for one`);
  }
  return new Destination(output, output);
}

async function runInWorker(job: ExplainJob): Promise<MimeBundle> {
  const [result] = (await once(startScriptWorker(['session-worker', 'explain'], job), 'message')) as [ExplainResult];
  if ('refusal' in result) throw new Error(result.refusal);
  return result.report;
}

async function formatted(report: MimeBundle, facts: FactsOf<'%run'>, format: Format): Promise<string> {
  if (format === 'text') return `${report['text/plain'] as string}\n`;
  if (format === 'json') return `${JSON.stringify({ ...facts, pictures: undefined }, null, 2)}\n`;
  return (await import('../node/export/page.ts')).reportPage(facts.script, report);
}

export async function explainCommand(file: string, args: string[], options: ExplainOptions): Promise<number> {
  const { output, failOn, php: version } = options;
  const format = options.format ?? FORMATS_BY_ENDING[extname(output ?? '').toLowerCase()] ?? 'text';
  const source = readScript(file);
  const destination = output === undefined ? null : destinationOf(output, file);
  const stray = args.find((word) => OWN_OPTION.test(word));
  if (stray !== undefined) console.error(`dtor: ${stray} comes after the script's name, so it goes to the script`);
  const ini = (options.d ?? []).map((text) => splitSetting(encodeUtf8(text)));
  const script = { file: encodeUtf8(file), source, args: args.map(encodeUtf8), ini, version };
  const report = await runInWorker({ script, isForPage: format === 'html' });
  const facts = report['application/vnd.dtor+json'] as FactsOf<'%run'>;
  const text = await formatted(report, facts, format);
  if (destination !== null) destination.save(text);
  // A reader such as `head` may have seen enough.
  else process.stdout.on('error', () => {}).write(text);
  const reasons = failOn === undefined ? [] : reasonsToFail(searchOfRun(facts), failOn);
  for (const reason of reasons) console.error(`dtor: ${reason}`);
  return reasons.length > 0 ? 1 : 0;
}
