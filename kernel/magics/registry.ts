import { oneLine } from '../inspect/labels.ts';
import { cells } from './cells.ts';
import { compare } from './compare.ts';
import { breakMagic } from './debugging/break.ts';
import { exportMagic } from './export.ts';
import { gc } from './gc.ts';
import { graph } from './graph.ts';
import { growth, mark } from './leaks/growth.ts';
import { heapdump } from './leaks/heapdump.ts';
import { leaks } from './leaks/leaks.ts';
import { top } from './leaks/top.ts';
import { helpFor, lsmagicFor } from './help.ts';
import { life } from './life.ts';
import { load } from './load.ts';
import { html, markdown } from './markup.ts';
import { pinfo } from './pinfo.ts';
import { time, timeCell } from './time.ts';
import type { Magic } from './magic.ts';
import { nearestName } from './near-miss.ts';
import { php } from './php.ts';
import { refcount } from './refcount.ts';
import { rerun } from './rerun.ts';
import { reset } from './reset.ts';
import { alsoAboutRuns } from './runs/ask-run.ts';
import { findings } from './runs/findings.ts';
import { run, runCell } from './runs/run.ts';
import { shutdown } from './shutdown.ts';
import { step } from './step.ts';
import { trace, traceCell } from './trace.ts';
import { undo } from './undo.ts';
import { unfold } from './explorer/unfold.ts';
import { verify } from './verify.ts';
import { whatif } from './whatif.ts';
import { who } from './who.ts';
import { why } from './why/why.ts';

/** In the order in which `%help` lists them. */
export const MAGICS: Magic[] = [
  refcount,
  graph,
  shutdown,
  alsoAboutRuns(why),
  alsoAboutRuns(life),
  whatif,
  gc,
  run,
  runCell,
  findings,
  trace,
  traceCell,
  step,
  breakMagic,
  mark,
  growth,
  leaks,
  top,
  heapdump,
  who,
  cells,
  undo,
  rerun,
  reset,
  php,
  compare,
  exportMagic,
  verify,
  load,
  time,
  timeCell,
  html,
  markdown,
  unfold,
  pinfo,
  lsmagicFor(() => MAGICS),
  helpFor({ all: () => MAGICS, explainUnknown }),
];

export function findMagic(name: string): Magic | undefined {
  return MAGICS.find((magic) => magic.name === name);
}

/** Says that there is no such magic, and which was probably meant. */
export function explainUnknown(name: string): string {
  const meant = nearestName(
    name,
    MAGICS.map((magic) => magic.name),
  );
  return (
    `There is no magic ${oneLine(name)}. ` +
    `${meant === undefined ? '%help lists them all.' : `Did you mean ${meant}?`}`
  );
}
