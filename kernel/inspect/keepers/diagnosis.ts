// Why some values are alive, and PHP that has been seen to end them.
import { OwnLimit } from '../../php/heap/own-limits.ts';
import { CountedString } from '../../php/values/strings.ts';
import { type Counted, GC_FREED } from '../../php/values/value.ts';
import { type Edge, HeapIndex, type Node } from '../heap-index.ts';
import { Vantage } from './access.ts';
import { type Cut, findCuts } from './cuts.ts';
import { type Keeper, rankKeepers } from './keepers.ts';
import { AT_COLLECTIONS, AT_HOLDERS, AT_VARIABLES, Payload, type Survey, type Tactic } from './payload.ts';
import { Routes } from './routes.ts';
import { StatementWriter } from './statements.ts';
import { type Ending, inTrial } from './trial.ts';

export const COLLECT = 'gc_collect_cycles();';
/** A destructor may give its object a new holder, which takes another round of cuts. */
const MOST_ROUNDS = 3;

export interface Diagnosis {
  index: HeapIndex;
  targets: Node[];
  /** The targets that nothing keeps but garbage. */
  garbage: Node[];
  keepers: Keeper[];
  /** Statements. Null if none were found to end all the targets. */
  fix: string[] | null;
  /** The holds that PHP code cannot undo, where those are why there is no fix. */
  obstacles: Edge[];
  /** The limit of dtor's that stopped the search for a fix, as a clause. */
  limit: string | null;
}

interface Plan {
  tactic: Tactic;
  payload: Payload;
  cuts: Cut[];
  writer: StatementWriter;
  obstacles: Edge[];
}

function surveyFor(values: Counted[]): Survey & { targets: Node[] } {
  const strings = new Set(values.filter((value) => value instanceof CountedString));
  const index = new HeapIndex((string) => strings.has(string));
  const vantage = new Vantage();
  const targets = values.map((value) => index.find(value)).filter((node) => node !== undefined);
  return { index, vantage, routes: new Routes(index, vantage), targets };
}

function planFor(survey: Survey & { targets: Node[] }, tactic: Tactic): Plan {
  const payload = new Payload(survey, survey.targets, tactic);
  const { cuts, lasting } = findCuts(payload, survey);
  const writer = new StatementWriter(survey, lasting, survey.targets.length > 1);
  return { tactic, payload, cuts, writer, obstacles: writer.obstacles(cuts) };
}

/** The best first. Where one value's holder is in several collections, emptying that holder is the simpler fix. */
function* plansFor(survey: Survey & { targets: Node[] }): Generator<Plan> {
  const first = planFor(survey, AT_COLLECTIONS);
  const narrow = survey.targets.length === 1 && first.cuts.length > 1 ? planFor(survey, AT_HOLDERS) : null;
  const holds = ({ cuts }: Plan): number => cuts.reduce((sum, { edges }) => sum + edges.length, 0);
  if (narrow !== null && holds(narrow) < holds(first)) yield narrow;
  yield first;
  yield narrow ?? planFor(survey, AT_HOLDERS);
  yield planFor(survey, AT_VARIABLES);
}

function statementsOf({ cuts, writer, obstacles }: Plan): string[] | null {
  return obstacles.length > 0 ? null : writer.write(cuts);
}

function lives({ rc, gc }: Counted): boolean {
  return rc > 0 && (gc & GC_FREED) === 0;
}

/**
 * Runs the statements, and a collection if that is needed. With a tactic, it goes on with whatever is left.
 * It returns all that it ran if that ended the values.
 */
function prove(statements: string[], values: Counted[], tactic: Tactic | null, catches = false): string[] | null {
  const ran: string[] = [];
  let ending = 'ok' as Ending;
  const hasEnded = inTrial((run) => {
    let alive = values;
    const ends = (texts: string[]): boolean => {
      const lines = catches
        ? texts.map((text) => `try { ${text} } catch (\\Throwable $ignored) { unset($ignored); }`)
        : texts;
      for (const line of lines) ran.push(line);
      ending = run(lines.join(' '));
      alive = alive.filter(lives);
      return ending !== 'ok' || alive.length === 0;
    };
    for (let round = 1, next: string[] | null = statements; next !== null; round++) {
      if (ends(next) || ends([COLLECT])) return ending === 'ok';
      next = round === MOST_ROUNDS ? null : tactic && statementsOf(planFor(surveyFor(alive), tactic));
    }
    return false;
  });
  if (ending === 'exception' && tactic !== null && !catches) return prove(statements, values, tactic, true);
  return hasEnded ? ran : null;
}

export function diagnose(values: Counted[]): Diagnosis {
  const survey = surveyFor(values);
  const { index, routes, targets } = survey;
  const tried = new Set<string>();
  const attempt = (statements: string[] | null, tactic: Tactic | null): string[] | null => {
    if (statements === null || tried.has(statements.join())) return null;
    tried.add(statements.join());
    return prove(statements, values, tactic);
  };
  let shown: Plan | undefined;
  let fix: string[] | null = null;
  let limit: string | null = null;
  for (const plan of plansFor(survey)) {
    const isPossible = plan.obstacles.length === 0;
    if (shown === undefined || (shown.obstacles.length > 0 && isPossible)) shown = plan;
    try {
      if (isPossible) {
        fix = attempt(plan.writer.writeWithMethods(plan.cuts), null) ?? attempt(statementsOf(plan), plan.tactic);
      }
    } catch (error) {
      if (!(error instanceof OwnLimit)) throw error;
      limit = error.message;
    }
    if (fix !== null || limit !== null) break;
  }
  const { cuts, payload, obstacles } = shown!;
  const garbage = targets.filter((node) => !routes.reaches(node));
  return { index, targets, garbage, keepers: rankKeepers(cuts, payload, targets.length), fix, obstacles, limit };
}
