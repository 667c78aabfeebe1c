import type { FactsOf } from '../../inspect/facts.ts';
import { formatCount, plural } from '../../inspect/labels.ts';
import { firstOf } from '../../inspect/lists.ts';
import { FULL_WARM_UP, Trial, type Verdict } from '../../inspect/leaks/trial.ts';
import { request } from '../../php/runtime/request.ts';
import { causesTable, entriesOf, formatBytes } from '../../render/leaks/causes.ts';
import { describeLeak } from '../../render/leaks/verdict.ts';
import { type Block, paragraph, path, quiet, title, warning } from '../../render/report.ts';
import { type Magic, UsageError } from '../magic.ts';
import type { PieceOutcome, Workspace } from '../workspace.ts';

type Answer = FactsOf<'%leaks'>;

/** The shortest trial has so many runs. */
const FEWEST_RUNS = 7;
const MAX_REMARKS = 3;

/** Ends a trial. */
class FailedRun extends Error {
  readonly outcome: PieceOutcome;

  constructor(outcome: PieceOutcome) {
    super();
    this.outcome = outcome;
  }
}

type Attempt = { verdict: Verdict; effects: string[] } | { outcome: PieceOutcome; run: number };

function attempt(source: string, line: number, longestWarmUp: number, workspace: Workspace): Attempt {
  const { result, effects } = workspace.experiment((run) => {
    const mustRun = (code: string): void => {
      const outcome = run(code, line);
      if (outcome.kind !== 'ok') throw new FailedRun(outcome);
    };
    const trial = new Trial({ run: () => mustRun(source), collect: () => mustRun('\\gc_collect_cycles();') });
    try {
      return trial.judge(longestWarmUp);
    } catch (error) {
      if (error instanceof FailedRun) return { outcome: error.outcome, run: trial.runs };
      throw error;
    }
  });
  return 'outcome' in result ? result : { verdict: result, effects };
}

function describeFailure(outcome: PieceOutcome, run: number): string {
  const what = 'message' in outcome ? `${outcome.name}: ${outcome.message}` : 'exit';
  return `Run ${formatCount(run)} ends with ${what}`;
}

function otherGrowth(list: Answer['filled'], remark: string): Block[] {
  return list.slice(0, MAX_REMARKS).map(({ path: where, count, bytes }) => {
    return paragraph(path(where), ` gained ${entriesOf(count)} (${formatBytes(bytes)}) ${remark}.`);
  });
}

function report(answer: Answer, isCollectorOn: boolean): Block[] {
  const { leaks, runs, measured, causes, filled, unsteady, garbage, effects, failure } = answer;
  const seen = `the last ${formatCount(measured)} of ${plural(runs, 'run')}`;
  const remarks = [
    leaks
      ? `It kept growing through ${seen}. A cache that takes longer than that to fill would look the same.`
      : `A leak that comes up less than twice in ${plural(measured, 'run')} would not show.`,
  ];
  const left = `Each run leaves ${formatBytes(garbage.bytes)} of garbage (${plural(garbage.count, 'object')})`;
  if (garbage.count > 0 && isCollectorOn) remarks.push(`${left}, which waits for the collector.`);
  const warnings = [
    ...(garbage.count > 0 && !isCollectorOn ? [`${left}, which piles up while the collector is turned off.`] : []),
    ...(failure === null ? [] : [`${failure.replace(/\.$/, '')}, so the trial stops before it.`]),
    ...(effects.length === 0 ? [] : [`It would ${firstOf(effects).join('; ')}. The preview touched no file.`]),
  ];
  return [
    leaks ? title('It leaks: ', ...describeLeak(causes[0]), '.') : title(`No leak: nothing kept growing in ${seen}.`),
    ...causesTable(causes, 'Each run'),
    ...otherGrowth(filled, 'during the warm-up, and then no more'),
    ...otherGrowth(unsteady, 'after the warm-up, but not steadily: it shrank, slowed down or stopped'),
    ...warnings.map((text) => paragraph(warning(text))),
    paragraph(quiet(remarks.join(' '))),
  ];
}

export const leaks: Magic = {
  name: '%leaks',
  operands: 'CODE',
  summary: 'Whether this code leaks when it runs again and again',
  description:
    'It runs the code up to about 2,200 times, or for about six seconds, and reports what keeps growing in the ' +
    'second half. Then it puts everything back, files included.',
  example: '$log = [];\n%leaks $log[] = new stdClass',
  run({ operands: [source], line }, workspace) {
    let result = attempt(source, line, FULL_WARM_UP, workspace);
    let failure: string | null = null;
    // Work that runs out, such as a queue of fifty jobs, is judged by the runs that it has.
    if ('outcome' in result && result.outcome.kind !== 'interrupt' && result.run > FEWEST_RUNS) {
      failure = describeFailure(result.outcome, result.run);
      result = attempt(source, line, Math.min((result.run - 1) >> 1, FULL_WARM_UP), workspace);
    }
    if ('outcome' in result) {
      const { outcome, run } = result;
      if (outcome.kind === 'interrupt') return outcome;
      if (outcome.kind === 'parse') throw new UsageError(outcome.message);
      throw new UsageError(`There is no verdict, as that takes ${FEWEST_RUNS} runs. ${describeFailure(outcome, run)}`);
    }
    const answer = { ...result.verdict, effects: [...new Set(result.effects)], failure };
    return workspace.show(report(answer, request.roots.enabled), { magic: '%leaks', ...answer });
  },
};
