import { drawBefore } from '../inspect/endings/only.ts';
import { HeapIndex } from '../inspect/heap-index.ts';
import { resolveClass } from '../inspect/targets/classes.ts';
import type { Ending } from '../php/notebook/notebook.ts';
import { dispositionOf, signals, SIGTERM } from '../php/runtime/signals.ts';
import { paragraph, warning } from '../render/report.ts';
import { type Magic, ONLY } from './magic.ts';
import { describeDestructors, recorderFor, showRehearsal } from './rehearsal.ts';
import { describeRepeats } from './reruns.ts';

const ENDINGS: Record<Ending, string> = {
  end: 'ended now',
  exit: 'called exit now',
  exception: 'died of an uncaught exception now',
  fatal: 'died of a fatal error now',
  signal: 'got SIGTERM now',
};

const GOES_ON = 'the script goes on, and this is how it would end later';

function remarksOnSigterm(): string[] {
  const disposition = dispositionOf(SIGTERM);
  if (disposition === 'fatal') {
    return ['For an orderly shutdown, handle it: pcntl_async_signals(true); pcntl_signal(SIGTERM, fn() => exit);'];
  }
  if (disposition !== 'caught') return [`SIGTERM is ${disposition}, so ${GOES_ON}.`];
  const when = signals().isAsync ? 'at once' : 'only at the next pcntl_signal_dispatch() or tick';
  return [`Its handler runs ${when}. Unless that exits or throws, ${GOES_ON}.`];
}

export const shutdown: Magic = {
  name: '%shutdown',
  summary: 'What would happen if the script ended now',
  description: 'It really runs the shutdown, reports each step with the rule behind it, and then puts everything back.',
  example: 'class Log { function __destruct() { echo "closed\\n"; } }\n$log = new Log;\n%shutdown',
  options: {
    after: {
      value: ['exit', 'exception', 'fatal', 'signal'],
      help: 'End by exit, an uncaught exception, a fatal error or SIGTERM',
    },
    only: ONLY,
    commit: { help: 'Really do it, and then start a new request' },
  },
  draws: true,
  run({ options, line }, workspace) {
    const ending = (options.after ?? 'end') as Ending;
    const only = options.only === undefined ? null : resolveClass(options.only as string);
    const diagram = drawBefore(new HeapIndex(), only);
    const repeats = describeRepeats(workspace.transcripts.at(-1)!).map((text) => paragraph(warning(text)));
    const remarks = ending === 'signal' ? remarksOnSigterm() : [];
    const plan = { ending, line, recorder: recorderFor(only, { showsPiece: false }) };
    const rehearsal = options.commit ? workspace.commit(plan) : workspace.preview(plan);
    return showRehearsal(workspace, rehearsal, {
      conclude: (entries) =>
        options.commit
          ? [`The script has ended, and ${describeDestructors(entries, only, 'ran')}`]
          : [`If the script ${ENDINGS[ending]}, ${describeDestructors(entries, only, 'would run')}`],
      preamble: repeats,
      only,
      diagram,
      remarks,
      facts: { magic: '%shutdown' },
    });
  },
};
