// Lets `%why` and `%life` answer for the objects of a `%run`, by giving them that run in the notebook's place.
import type { Facts } from '../../inspect/facts.ts';
import { fileName, oneLine } from '../../inspect/labels.ts';
import { TargetError } from '../../inspect/target.ts';
import { OwnLimit } from '../../php/heap/own-limits.ts';
import { activate, request } from '../../php/runtime/request.ts';
import { type Block, paragraph, quiet, spansOf, title } from '../../render/report.ts';
import { type Call, type Magic, UsageError } from '../magic.ts';
import type { Workspace } from '../workspace.ts';
import type { ScriptRun } from './script-run.ts';

interface Answer {
  blocks: Block[];
  facts: Facts;
}
/** An error says why the target names nothing there. */
type Reply = Answer | Error;

/** Puts the question to the state that the engine is in. */
async function ask(magic: Magic, call: Call, workspace: Workspace, run?: ScriptRun): Promise<Reply> {
  let answer: Answer | undefined;
  const view = Object.create(workspace, {
    show: { value: (blocks: Block[], facts: Facts) => (answer = { blocks, facts }) },
    ...(run && {
      history: { get: () => run.history },
      requestNumber: { get: () => run.requestNumber },
      hasEnded: { value: run.hasEnded },
      revisit: { value: run.revisit.bind(run) },
    }),
  }) as Workspace;
  try {
    await magic.run(call, view);
    return answer!;
  } catch (error) {
    if (error instanceof TargetError || error instanceof UsageError) return error;
    throw error;
  }
}

/** Why it was still alive after the script's last line, and how the shutdown then ended it. */
function withItsEnd(living: Answer, ending: Reply, script: string): Answer {
  if (living.facts.magic !== '%why' || !living.facts.alive) return living;
  const known = ending instanceof Error || ending.facts.magic !== '%why' ? [] : ending.facts.chain;
  const chain = known.length > 0 ? known : ['the request ended'];
  const [first, ...rest] = living.blocks;
  const blocks: Block[] = [
    title(`At the end of ${script}, `, ...('line' in first ? spansOf(first.line) : [])),
    ...rest,
    ...(known.length > 0 ? [paragraph('Then the shutdown came:'), { kind: 'chain' as const, links: chain }] : []),
  ];
  return { blocks, facts: { ...living.facts, alive: false, chain } };
}

/** The record of deaths knows the shutdown, and needs no replay. The heap of the last line knows all that lived. */
async function askRun(magic: Magic, call: Call, workspace: Workspace, run: ScriptRun): Promise<Reply> {
  const notebook = request;
  try {
    run.goPastShutdown();
    const onRecord = await ask(magic, call, workspace, run);
    if (magic.name === '%life' && !(onRecord instanceof Error)) return onRecord;
    try {
      run.goToLastLine();
    } catch (error) {
      if (error instanceof OwnLimit) return onRecord instanceof Error ? error : onRecord;
      throw error;
    }
    const atLastLine = await ask(magic, call, workspace, run);
    if (atLastLine instanceof Error) return onRecord instanceof Error ? atLastLine : onRecord;
    return withItsEnd(atLastLine, onRecord, fileName(run.script.file));
  } finally {
    activate(notebook);
  }
}

/** Looks at the heap that the nearest run's picture shows. Null if there is no run, or it cannot be replayed. */
export function lookAtRun<Found>(workspace: Workspace, look: () => Found): Promise<Found | null> {
  const [notebook, run] = [request, workspace.runs.nearest(workspace.cells.running)];
  return workspace.closingNewFiles(() => {
    try {
      run?.goToLastLine();
      return run === undefined ? null : look();
    } catch (error) {
      if (error instanceof OwnLimit) return null;
      throw error;
    } finally {
      activate(notebook);
    }
  });
}

/** Its report has just named objects by class and handle. A variable of the notebook's is never the script's. */
function goesFirst(run: ScriptRun, target: string, { transcripts }: Workspace): boolean {
  const lastCode = transcripts.at(-1)!.pieces.at(-1);
  return !target.startsWith('$') && (lastCode === undefined || lastCode.cell <= run.cell);
}

function attributed({ blocks, facts }: Answer, { script, cell }: ScriptRun): Answer {
  const file = fileName(script.file);
  const source = file === `cell ${cell}` ? `the script in ${file}` : `${file}, as cell ${cell} ran it`;
  const remark = paragraph(quiet(`This is about ${source}, and not the notebook's own variables.`));
  return { blocks: [...blocks, remark], facts: facts.magic === '%why' ? { ...facts, requestEnded: true } : facts };
}

export function alsoAboutRuns(magic: Magic): Magic {
  return {
    ...magic,
    async run(call, workspace) {
      const run = workspace.runs.nearest(workspace.cells.running);
      if (run === undefined) return magic.run(call, workspace);
      const ofNotebook = (): Promise<Reply> => ask(magic, call, workspace);
      const ofRun = async (): Promise<Reply> => {
        const reply = await workspace.closingNewFiles(() => askRun(magic, call, workspace, run));
        return reply instanceof Error ? reply : attributed(reply, run);
      };
      const order = goesFirst(run, call.operands[0], workspace) ? [ofRun, ofNotebook] : [ofNotebook, ofRun];
      const errors = new Map<unknown, Error>();
      for (const place of order) {
        const reply = await place();
        if (!(reply instanceof Error)) return workspace.show(reply.blocks, reply.facts);
        errors.set(place, reply);
      }
      const [here, there] = [ofNotebook, ofRun].map((place) => errors.get(place)!.message.replace(/\.$/, ''));
      const inRun = `in the run of ${oneLine(fileName(run.script.file))}`;
      throw new UsageError(here === there ? `${here}, here or ${inRun}` : `${here}; ${inRun}, ${there}`);
    },
  };
}
