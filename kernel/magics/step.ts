import type { FactsOf } from '../inspect/facts.ts';
import { describeChanges, markChanges } from '../inspect/changes.ts';
import { BoxIds, type Diagram, drawHeap, WHOLE_HEAP } from '../inspect/diagram.ts';
import { FilmRecorder } from '../inspect/film/recorder.ts';
import { graphFacts } from '../inspect/graph-facts.ts';
import { HeapIndex } from '../inspect/heap-index.ts';
import type { Listener } from '../inspect/history.ts';
import { plural, statementOf } from '../inspect/labels.ts';
import { OwnLimit } from '../php/heap/own-limits.ts';
import { callerFrame } from '../php/runtime/frames/stack.ts';
import { type Block, code, paragraph, picture, quiet, title } from '../render/report.ts';
import type { Magic } from './magic.ts';
import type { DoneStatement, Workspace } from './workspace.ts';

const MAX_STEPS = 30;
const MAX_CHANGES = 12;
/** Any other statement is a step only if something is created or freed, or a count changes, as it ends. */
const SIMPLE_STATEMENTS = new Set<DoneStatement['kind']>(['expression', 'echo', 'unset', 'global', 'static', 'const']);

function headingOf(statement: Omit<DoneStatement, 'kind'>): Block {
  return title(quiet(`line ${statement.line}  `), code(statementOf(statement)));
}

/** Draws the heap after each statement, at once, so that the pictures stand between the program's own output. */
class Stepper implements Listener {
  readonly steps: FactsOf<'%%step'>['steps'] = [];
  omitted = 0;
  /** What has kept it from drawing any more. */
  limit: string | null = null;
  private readonly workspace: Workspace;
  private readonly ids = new BoxIds();
  private readonly freedIds = new Set<string>();
  /** Whether the running statement's heading is out. */
  private hasHeading = false;
  private before: Diagram = this.draw();

  constructor(workspace: Workspace) {
    this.workspace = workspace;
  }

  readonly deathBegins: Listener['deathBegins'] = (death, value) => {
    const id = death.destructorOnly || this.omitted > 0 ? undefined : this.ids.known(value);
    if (id !== undefined) this.freedIds.add(id);
  };

  readonly resurrected: Listener['resurrected'] = (object) => void this.freedIds.delete(this.ids.of(object));

  /** What a statement prints belongs under its heading. */
  beforeOutput(): void {
    if (this.hasHeading || this.isDone) return;
    let outermost = callerFrame();
    for (let frame = outermost; frame !== null; frame = callerFrame(frame.previous)) outermost = frame;
    if (!outermost?.step.statement) return;
    this.hasHeading = true;
    this.showStill([headingOf({ line: outermost.step.statement.line, statementText: outermost.step.statementText })]);
  }

  afterStatement(statement: DoneStatement): void {
    const isSimple = SIMPLE_STATEMENTS.has(statement.kind);
    const after = this.isDone ? null : this.drawIfRoom();
    if (after === null) return void (this.omitted += Number(isSimple));
    const marked = markChanges(this.before, after, this.freedIds);
    const changes = describeChanges(marked);
    if (!isSimple && changes.length === 0) return void (this.hasHeading = false);
    const isSame = changes.length === 0 && !marked.boxes.some((box) => box.rows.some((row) => row.changed));
    this.before = after;
    this.freedIds.clear();
    this.steps.push({ line: statement.line, code: statementOf(statement), changes, ...graphFacts(after) });
    const heading = this.hasHeading ? [] : [headingOf(statement)];
    this.hasHeading = true;
    this.showStill([
      ...heading,
      ...(changes.length > 0
        ? [paragraph(changes.slice(0, MAX_CHANGES).join(', ') + (changes.length > MAX_CHANGES ? ', …' : ''))]
        : []),
      isSame ? paragraph(quiet('No change.')) : picture(marked, { decorative: false, legend: this.steps.length === 1 }),
    ]);
    this.hasHeading = false;
  }

  private showStill(blocks: Block[]): void {
    this.workspace.show([{ kind: 'still', blocks }]);
  }

  private get isDone(): boolean {
    return this.steps.length >= MAX_STEPS || this.limit !== null;
  }

  /** The code has to go on as if nobody looked. */
  private drawIfRoom(): Diagram | null {
    try {
      return this.draw();
    } catch (error) {
      if (!(error instanceof OwnLimit)) throw error;
      this.limit = error.message;
      return null;
    }
  }

  private draw(): Diagram {
    return drawHeap(new HeapIndex(), WHOLE_HEAP, this.ids);
  }
}

export const step: Magic = {
  name: '%%step',
  summary: 'The heap after each statement, with its changes',
  description:
    "With dtor's extension it is a player, which also steps into functions, destructors and the collector. " +
    'Elsewhere it shows a picture for each statement of the top-level code.',
  example: '%%step\n$a = new stdClass;\n$b = $a;\nunset($a, $b);',
  draws: true,
  run({ body, line }, workspace) {
    const stepper = new Stepper(workspace);
    const recorder = new FilmRecorder({ showsPiece: true });
    const hooks = {
      recorder,
      afterStatement: stepper.afterStatement.bind(stepper),
      beforeOutput: stepper.beforeOutput.bind(stepper),
    };
    const outcome = workspace.history.listen(stepper, () => workspace.run(body, line + 1, hooks));
    const { steps, omitted, limit } = stepper;
    const notDrawn = omitted > 0 ? `, and ${plural(omitted, 'later one')} not drawn` : '';
    const summary = `${plural(steps.length, 'step')}${notDrawn}${limit === null ? '' : `: ${limit}`}.`;
    const blocks: Block[] = [{ kind: 'still', blocks: [paragraph(quiet(summary))] }];
    workspace.show(blocks, { magic: '%%step', steps, omitted, film: recorder.film });
    return outcome;
  },
};
