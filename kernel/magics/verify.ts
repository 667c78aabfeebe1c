import { plural } from '../inspect/labels.ts';
import { fileOf } from '../php/notebook/piece.ts';
import { request } from '../php/runtime/request.ts';
import { decodeUtf8 } from '../php/values/bytes.ts';
import { differenceLines } from '../render/difference.ts';
import { paragraph, quiet, title, warning } from '../render/report.ts';
import type { Block } from '../render/report.ts';
import { reportText } from '../render/text.ts';
import { unquoted, UsageError } from './magic.ts';
import type { Magic } from './magic.ts';
import { exportScript } from './scripts/exporter.ts';
import { INTERRUPTED, Interrupted } from './scripts/run-apart.ts';
import { verifyScript } from './scripts/verdict.ts';
import type { Subject, Verdict } from './scripts/verdict.ts';
import type { Comparison, Transcript } from './workspace.ts';

const DEFAULT_SECONDS = 60;

interface Candidate extends Subject { cells: number[]; omissions: string[] }

function fromTranscript(transcript: Transcript): Candidate {
  const script = exportScript(transcript, request.host.workingFolder);
  const ending = script.pieces.at(-1)?.outcome ?? 'ok';
  const shutdown = ending === 'ok' ? transcript.shutdownOutput : '';
  const output = script.pieces.map(({ printed }) => printed).join('') + (shutdown ?? '');
  const extent = ending !== 'ok' && ending !== 'exit' ? 'pastError' : shutdown === null ? 'beforeShutdown' : 'all';
  return { ...script, version: transcript.version, shown: { output, extent }, cells: script.pieces.map(({ cell }) => cell) };
}

function fromComparison({ cell, version, source }: Comparison): Candidate {
  const origins = new Map(source.split('\n').map((_, index) => [index + 1, { file: fileOf({ cell }), line: index + 1 }]));
  return { version, source, origins, shown: null, obstacles: [], omissions: [], cells: [cell] };
}

function nameOf({ cells, version }: Candidate): string {
  const [first, last] = [cells[0], cells.at(-1)!];
  return `${first === last ? `Cell ${first}` : `Cells ${first} to ${last}`}, as PHP ${version}`;
}

function differenceBlocks({ sides }: Verdict): Block[] {
  if (sides === null) return [];
  const [ours, theirs] = sides;
  const statuses = `The exit status is ${ours.status} on ${ours.name} and ${theirs.status} on ${theirs.name}.`;
  const lines = ours.output === theirs.output ? [] : differenceLines(decodeUtf8(ours.output), decodeUtf8(theirs.output));
  return [
    ...(lines.length > 0 ? [paragraph(quiet(`Lines with - are from ${ours.name}, those with + from ${theirs.name}.`)), { kind: 'listing' as const, lines }] : []),
    ...(ours.status === theirs.status ? [] : [paragraph(statuses)]),
  ];
}

function verdictBlocks(verdict: Verdict): Block[] {
  const { agrees, reason, php, sides } = verdict;
  const difference = differenceBlocks(verdict);
  if (agrees === false) return [paragraph(warning(`PHP ${php!.version} disagrees with dtor.`)), ...difference];
  if (agrees === null) {
    const anyway = sides !== null && difference.length === 0 ? [paragraph(quiet(`${sides[1].name} prints the same, though.`))] : difference;
    return [paragraph(warning(`Cannot compare: ${reason}.`)), ...anyway];
  }
  const { output, status } = sides![1];
  const printed = output === '' ? 'no output' : `the same ${plural(output.replace(/\n$/, '').split('\n').length, 'line')} of output`;
  return [paragraph(`✓ PHP ${php!.version} agrees: ${printed}, shutdown included, and exit status ${status}.`)];
}

function secondsOf(option: unknown): number {
  if (typeof option !== 'string') return DEFAULT_SECONDS;
  if (!/^\d+$/.test(option)) throw new UsageError('--timeout takes a whole number of seconds');
  return Number(option);
}

export const verify: Magic = {
  name: '%verify',
  summary: 'Check the request so far against your own PHP',
  description: 'It really runs the script that %export gives, shutdown and side effects included: files are written again.',
  example: '$a = new stdClass;\nvar_dump($a);\n%verify',
  options: {
    php: { value: 'BINARY', help: 'The PHP to run. Without it: those that DTOR_PHP lists, or php on PATH' },
    all: { help: 'Check every request so far, and every %%compare' },
    timeout: { value: 'SECONDS', help: `The time limit for each run: ${DEFAULT_SECONDS} by default, 0 for none` },
  },
  async run({ options, line }, workspace) {
    const settings = { binary: typeof options.php === 'string' ? unquoted(options.php) : undefined, seconds: secondsOf(options.timeout) };
    const current = workspace.transcripts.at(-1)!;
    // This stores the output of the shutdown in the transcript.
    if (current.pieces.every(({ outcome, ran }) => outcome === 'ok' || !ran) && workspace.preview({ ending: 'end', line }).outcome.kind === 'interrupt') {
      return INTERRUPTED;
    }
    // After `exit` or `%shutdown --commit`, it is the request that has just ended that the user means.
    const previous = workspace.transcripts.at(-2);
    const latest = current.pieces.length === 0 && previous?.hasShutDown ? previous : current;
    const candidates = options.all
      ? [...workspace.transcripts.filter(({ pieces }) => pieces.some(({ ran }) => ran)).map(fromTranscript), ...workspace.comparisons.map(fromComparison)]
      : [fromTranscript(latest)];
    const blocks: Block[] = [];
    const results = [];
    for (const candidate of candidates.toSorted((one, other) => one.cells[0] - other.cells[0])) {
      const verdict = await verifyScript(candidate, settings).catch((error: unknown) => {
        if (error instanceof Interrupted) return null;
        throw error;
      });
      if (verdict === null) return INTERRUPTED;
      if (options.all && candidate.cells.length > 0) blocks.push(title(nameOf(candidate)));
      blocks.push(...verdictBlocks(verdict), ...candidate.omissions.map((text) => paragraph(quiet(text))));
      const { agrees, reason, php } = verdict;
      results.push({ agrees, reason, version: candidate.version, php: php?.version ?? null, diff: reportText(differenceBlocks(verdict)), omissions: candidate.omissions });
    }
    const agrees = results.some((result) => result.agrees === false) ? false : results.every((result) => result.agrees) || null;
    workspace.show(blocks.length > 0 ? blocks : [paragraph('No PHP code has run yet.')], options.all ? { agrees, requests: results } : results[0]);
    return undefined;
  },
};
