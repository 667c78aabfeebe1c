import type { VerifyResult } from '../inspect/facts.ts';
import { plural } from '../inspect/labels.ts';
import type { Version } from '../php/runtime/versions/profiles.ts';
import { decodeUtf8 } from '../php/values/bytes.ts';
import { differenceLines } from '../render/difference.ts';
import { type Block, paragraph, quiet, title, warning } from '../render/report.ts';
import { reportText } from '../render/text.ts';
import { type Magic, unquoted, UsageError } from './magic.ts';
import { describeRepeats } from './reruns.ts';
import { writeComparison } from './scripts/compared-script.ts';
import { exportScript } from './scripts/exporter.ts';
import { INTERRUPTED, Interrupted } from './scripts/run-apart.ts';
import {
  isOfVersion,
  type RealPhp,
  type Subject,
  type Verdict,
  type Verifier,
  type VerifyOptions,
} from './scripts/verifier.ts';
import type { Comparison, Transcript } from './workspace.ts';

const DEFAULT_SECONDS = 60;
const NO_PROCESSES =
  'this needs a real php, and a kernel in a browser cannot start one. Run the notebook with dtor lab';

interface Candidate extends Subject {
  kind: 'request' | 'comparison';
  /** Whether the value of its last expression is compared too. */
  showsValue: boolean;
  cells: number[];
  /** Cells that ran after an error, where a script has ended. */
  cellsLeftOut: number[];
  omissions: string[];
  /** Sentences on the cells that it has run more than once. */
  repeats: string[];
}

interface Checked {
  candidate: Candidate;
  verdict: Verdict;
  result: VerifyResult;
}

function fromTranscript(transcript: Transcript): Candidate {
  const script = exportScript(transcript);
  const ending = script.pieces.at(-1)?.outcome ?? 'ok';
  const shutdown = ending === 'ok' ? transcript.shutdownOutput : '';
  const output = script.pieces.map(({ printed }) => printed).join('') + (shutdown ?? '');
  const extent = ending !== 'ok' && ending !== 'exit' ? 'pastError' : shutdown === null ? 'beforeShutdown' : 'all';
  const cellsOf = (pieces: Transcript['pieces']): number[] => [...new Set(pieces.map(({ cell }) => cell))];
  const { version, files } = transcript;
  return {
    kind: 'request',
    version,
    files,
    showsValue: false,
    obstacles: script.obstacles,
    omissions: script.omissions,
    repeats: describeRepeats(transcript),
    write: (folder) => exportScript(transcript, folder),
    shown: { output, extent },
    cells: cellsOf(script.pieces),
    cellsLeftOut: cellsOf(transcript.pieces.filter((piece) => piece.ran && !script.pieces.includes(piece))),
  };
}

function fromComparison(comparison: Comparison): Candidate {
  const { cell, version, files, output, showsValue } = comparison;
  return {
    kind: 'comparison',
    version,
    files,
    showsValue,
    obstacles: [],
    omissions: [],
    repeats: [],
    cells: [cell],
    cellsLeftOut: [],
    write: (folder) => writeComparison(comparison, folder),
    shown: { output, extent: 'all' },
  };
}

function nameOf({ cells, cellsLeftOut, version }: Candidate): string {
  const [first, last] = cells.length > 0 ? [cells[0], cells.at(-1)!] : [cellsLeftOut[0], cellsLeftOut.at(-1)!];
  return `${first === last ? `Cell ${first}` : `Cells ${first} to ${last}`}, as PHP ${version}`;
}

function differenceBlocks({ sides }: Verdict): Block[] {
  if (sides === null) return [];
  const [ours, theirs] = sides;
  const statuses = `The exit status is ${ours.status} on ${ours.name} and ${theirs.status} on ${theirs.name}.`;
  const lines =
    ours.output === theirs.output ? [] : differenceLines(decodeUtf8(ours.output), decodeUtf8(theirs.output));
  return [
    ...(lines.length > 0
      ? [
          paragraph(quiet(`Lines with - are from ${ours.name}, those with + from ${theirs.name}.`)),
          { kind: 'listing' as const, lines },
        ]
      : []),
    ...(ours.status === theirs.status ? [] : [paragraph(statuses)]),
  ];
}

function verdictBlocks(verdict: Verdict, { showsValue, shown }: Candidate): Block[] {
  const { agrees, reason, php, sides } = verdict;
  const difference = differenceBlocks(verdict);
  if (agrees === false) return [paragraph(warning(`PHP ${php!.version} disagrees with dtor.`)), ...difference];
  if (agrees === null) {
    const anyway =
      sides !== null && difference.length === 0
        ? [paragraph(quiet(`${sides[1].name} prints the same, though.`))]
        : difference;
    return [paragraph(warning(`Cannot compare: ${reason}.`)), ...anyway];
  }
  const { status } = sides![1];
  const { output } = showsValue ? shown : sides![1];
  const printed =
    output === '' ? 'no output' : `the same ${plural(output.replace(/\n$/, '').split('\n').length, 'line')} of output`;
  const same = showsValue ? `the same value, ${printed}` : printed;
  return [paragraph(`✓ PHP ${php!.version} agrees: ${same}, shutdown included, and exit status ${status}.`)];
}

function secondsOf(option: unknown): number {
  if (typeof option !== 'string') return DEFAULT_SECONDS;
  if (!/^\d+$/.test(option)) throw new UsageError('--timeout takes a whole number of seconds');
  return Number(option);
}

async function verifyAll(
  verifier: Verifier | null,
  candidates: Candidate[],
  binary: string | undefined,
  options: VerifyOptions,
): Promise<Checked[]> {
  const phps = new Map<Version, RealPhp | string>();
  const checked: Checked[] = [];
  for (const candidate of candidates) {
    const { kind, version, cells, cellsLeftOut, omissions } = candidate;
    const php = phps.get(version) ?? (await verifier?.findPhp(version, binary)) ?? NO_PROCESSES;
    phps.set(version, php);
    const hasPhp = typeof php !== 'string' && isOfVersion(php, version);
    // A comparison is about its version alone, so the output of another tells nothing.
    const usable =
      kind === 'comparison' && !hasPhp ? `there is no PHP ${version} at hand. Name one with --php or DTOR_PHP` : php;
    const verdict =
      verifier === null
        ? { agrees: null, reason: NO_PROCESSES, php: null, sides: null }
        : await verifier.verify(candidate, usable, options);
    const { agrees, reason } = verdict;
    const diff = reportText(differenceBlocks(verdict));
    const result = {
      agrees,
      reason,
      version,
      php: verdict.php?.version ?? null,
      diff,
      omissions,
      kind,
      cells,
      cellsLeftOut,
      hasPhp,
    };
    checked.push({ candidate, verdict, result });
  }
  return checked;
}

export const verify: Magic = {
  name: '%verify',
  summary: 'Check the request so far against your own PHP',
  description:
    'It runs the script that %export gives, shutdown included, ' +
    'on a scratch copy of the files as they were at its start.',
  example: '$a = new stdClass;\nvar_dump($a);\n%verify',
  options: {
    php: { value: 'BINARY', help: 'The PHP to run. Without it: those that DTOR_PHP lists, or php on PATH' },
    all: { help: 'Check every request so far, and every %%compare' },
    'in-place': { help: 'Run PHP on the real files, side effects included: they are written again' },
    timeout: { value: 'SECONDS', help: `The time limit for each run: ${DEFAULT_SECONDS} by default, 0 for none` },
  },
  async run({ options, line }, workspace) {
    const binary = typeof options.php === 'string' ? unquoted(options.php) : undefined;
    const settings = { seconds: secondsOf(options.timeout), inPlace: options['in-place'] === true };
    const current = workspace.transcripts.at(-1)!;
    // This stores the output of the shutdown in the transcript.
    if (
      current.pieces.every(({ outcome, ran }) => outcome === 'ok' || !ran) &&
      workspace.preview({ ending: 'end', line }).outcome.kind === 'interrupt'
    ) {
      return INTERRUPTED;
    }
    // After `exit` or `%shutdown --commit`, it is the request that has just ended that the user means.
    const previous = workspace.transcripts.at(-2);
    const latest = current.pieces.length === 0 && previous?.hasShutDown ? previous : current;
    const candidates = options.all
      ? [
          ...workspace.transcripts.filter(({ pieces }) => pieces.some(({ ran }) => ran)).map(fromTranscript),
          ...workspace.comparisons.map(fromComparison),
        ]
      : [fromTranscript(latest)];
    const firstCell = ({ cells, cellsLeftOut }: Candidate): number => cells[0] ?? cellsLeftOut[0];
    let checked: Checked[];
    try {
      checked = await verifyAll(
        workspace.verifier,
        candidates.toSorted((one, other) => firstCell(one) - firstCell(other)),
        binary,
        settings,
      );
    } catch (error) {
      if (error instanceof Interrupted) return INTERRUPTED;
      throw error;
    }
    const blocks = checked.flatMap(({ candidate, verdict }) => [
      ...(options.all ? [title(nameOf(candidate))] : []),
      ...verdictBlocks(verdict, candidate),
      ...candidate.repeats.map((text) => paragraph(warning(text))),
      ...candidate.omissions.map((text) => paragraph(quiet(text))),
    ]);
    const results = checked.map(({ result }) => result);
    const agrees = results.some((result) => result.agrees === false)
      ? false
      : results.every((result) => result.agrees) || null;
    workspace.show(blocks.length > 0 ? blocks : [paragraph('No PHP code has run yet.')], {
      magic: '%verify',
      ...(options.all ? { agrees, requests: results } : results[0]),
    });
    return undefined;
  },
};
