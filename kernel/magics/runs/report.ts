// The report of `%run` and `dtor explain`.
import { type Explanation, MOST_OUTPUT_BYTES } from '../../inspect/endings/explanation.ts';
import type { FactsOf } from '../../inspect/facts.ts';
import { fromNotebook } from '../../inspect/file-names.ts';
import { fileName, formatCount, oneLine, placeOf, plural, readable, shorten } from '../../inspect/labels.ts';
import type { Entry } from '../../inspect/recording.ts';
import { type Diagnostic, E_PARSE, labelOf as levelName } from '../../php/runtime/errors/diagnostics.ts';
import { realPath } from '../../php/runtime/paths.ts';
import { decodeUtf8, encodeUtf8 } from '../../php/values/bytes.ts';
import { countFindings, countSurvivors, findingBlocks, findingFacts, survivorTable } from '../../render/findings.ts';
import { recordingTable } from '../../render/recording.ts';
import { type Block, name, paragraph, quiet, title, warning } from '../../render/report.ts';
import { cautionsOf, orderPicture, previewFacts } from '../rehearsal.ts';
import type { Rehearsal } from '../workspace.ts';

const MOST_GROUPS = 1000;
const LONGEST_ERROR = 400;
const MOST_LINES_SHOWN = 200;
const LONGEST_LINE_SHOWN = 1000;

function compiles({ error, script: { file } }: Explanation): boolean {
  return error?.level !== E_PARSE || error.file !== (realPath(file) ?? file);
}

/** PHP's message for an uncaught exception has its place and its trace. */
function describeError({ level, message, file, line }: Diagnostic): string {
  const [words] = message.slice(0, 4 * LONGEST_ERROR).split(` in ${file}:${line}\n`, 1);
  const text = shorten(readable(words.replaceAll(file, () => fromNotebook(file))), LONGEST_ERROR);
  return `${levelName(level)}: ${text}, ${placeOf({ file, line })}`;
}

function describeEnding({ error, killedBy, exitStatus }: Explanation): string {
  if (killedBy !== null) return `was killed by ${killedBy}`;
  if (error?.message.startsWith('Uncaught ')) return 'died of an uncaught exception';
  if (error !== null) return 'died of a fatal error';
  return exitStatus === 0 ? 'ended' : `ended with status ${exitStatus}`;
}

/** Completes a sentence about the script. */
function conclusionOf(explanation: Explanation): string {
  const { recording, findings } = explanation;
  if (!compiles(explanation)) return 'does not compile, so none of it ran.';
  if (recording.limit !== null) {
    return `could not be followed to its end${findings.length > 0 ? `, and has ${countFindings(findings)}` : ''}.`;
  }
  const { all, atShutdown } = recording.destructors;
  const when = atShutdown === 0 ? '' : ` (${atShutdown === all ? '' : `${formatCount(atShutdown)} `}at shutdown)`;
  const ran = all === 0 ? 'no destructor ran' : `${plural(all, 'destructor')} ran${when}`;
  return `${describeEnding(explanation)}: ${ran}, with ${countFindings(findings)}.`;
}

function remarksAbout({ recording: { quietDeaths, unlisted }, omittedOutput }: Explanation): string[] {
  const kept = plural(MOST_OUTPUT_BYTES, 'byte');
  return [
    ...(quietDeaths > 0 ? [`Not listed: ${plural(quietDeaths, 'object')} with no destructor, freed on the way.`] : []),
    ...(unlisted > 0
      ? [`dtor's limit: the last ${plural(unlisted, 'step')} before the shutdown have no row or number.`]
      : []),
    ...(omittedOutput > 0 ? [`dtor's limit: only the first ${kept} of its output are kept.`] : []),
  ];
}

/** What it printed, with nothing that a terminal would act on. */
export function outputBlocks({ output }: Explanation): Block[] {
  if (output === '') return [];
  const lines = output.replace(/\r?\n$/, '').split(/\r?\n/);
  const shown = lines.slice(0, MOST_LINES_SHOWN).map((line) => {
    const text = shorten(decodeUtf8(line.slice(0, 4 * LONGEST_LINE_SHOWN)), LONGEST_LINE_SHOWN);
    return `  ${text.split('\t').map(oneLine).join('\t')}`.trimEnd();
  });
  const rest = lines.length - shown.length;
  return [
    title('It printed:'),
    { kind: 'preformatted', text: shown.join('\n') },
    ...(rest > 0 ? [paragraph(quiet(`… and ${plural(rest, 'more line')}, which --format json has.`))] : []),
  ];
}

/** Plain output gets rows only where it shows when an object went. */
function rowsOf(entries: Entry[]): Entry[] {
  const hasEarlyEnd = entries.some(({ phase, kind }) => phase === null && kind === 'object');
  return hasEarlyEnd ? entries : entries.filter(({ phase }) => phase !== null);
}

/** Call it while the script's request is the current one. */
export function reportOn(explanation: Explanation): { blocks: Block[]; facts: FactsOf<'%run'> } {
  const { script, recording, output, omittedOutput, heap, findings } = explanation;
  const rehearsal: Rehearsal = { ...explanation, outcome: { kind: 'ok' }, ended: true, effects: [], notes: [] };
  const error = explanation.error === null || recording.limit !== null ? null : describeError(explanation.error);
  const survivors = heap?.survivors ?? [];
  const aliveCount = countSurvivors(survivors);
  const rows = rowsOf(recording.entries);
  const tables = [
    ...(rows.length > 0 ? [recordingTable(rows, { isWhole: true })] : []),
    ...(aliveCount > 0 ? [survivorTable(survivors, `${plural(aliveCount, 'object')} alive at the end, kept by`)] : []),
  ];
  const blocks: Block[] = [
    title(name(fileName(script.file)), ` ${conclusionOf(explanation)}`),
    ...(error === null ? [] : [paragraph(warning(error))]),
    ...findingBlocks(findings),
    ...cautionsOf(rehearsal).map((text) => paragraph(warning(text))),
    { kind: 'beside', parts: [tables, heap === null ? [] : orderPicture(heap.diagram, recording.entries)] },
    ...remarksAbout(explanation).map((text) => paragraph(quiet(text))),
  ];
  const scriptOutput = decodeUtf8(output);
  const shared = previewFacts(rehearsal);
  const facts = {
    ...shared,
    output: decodeUtf8(recording.output.slice(recording.shutdownOutputAt)),
    omitted: shared.omitted + recording.unlisted,
    ...findingFacts(findings),
    script: fileName(script.file),
    scriptOutput,
    ...(encodeUtf8(scriptOutput) === output ? {} : { scriptOutputBase64: btoa(output) }),
    omittedOutput,
    error,
    compiles: compiles(explanation),
    alive: survivors.slice(0, MOST_GROUPS),
    aliveCount,
  };
  return { blocks, facts };
}
