import { request } from '../php/runtime/request.ts';
import { paragraph, quiet } from '../render/report.ts';
import type { Magic } from './magic.ts';
import type { Workspace } from './workspace.ts';

const DESCRIPTION = "The code runs for real. The time is that of dtor's engine, and says little about PHP's.";

function formatSeconds(seconds: number): string {
  if (seconds >= 100) return `${Math.round(seconds)} s`;
  const [amount, unit] =
    seconds >= 1 ? [seconds, 's'] : seconds >= 1e-3 ? [seconds * 1e3, 'ms'] : [seconds * 1e6, 'µs'];
  return `${Number(amount.toPrecision(3))} ${unit}`;
}

function readClocks(): { wall: number; cpu: number } {
  const { userTime, systemTime } = request.host.usage();
  return { wall: performance.now() / 1e3, cpu: (userTime + systemTime) / 1e6 };
}

/** Returns what shows the time since. */
function startTiming(magic: '%time' | '%%time', workspace: Workspace): () => void {
  const start = readClocks();
  return () => {
    const end = readClocks();
    const [wallSeconds, cpuSeconds] = [end.wall - start.wall, end.cpu - start.cpu];
    const times = `CPU time: ${formatSeconds(cpuSeconds)}. Wall time: ${formatSeconds(wallSeconds)}. `;
    workspace.show([paragraph(times, quiet("This is dtor's time, not PHP's."))], { magic, wallSeconds, cpuSeconds });
  };
}

export const time: Magic = {
  name: '%time',
  operands: 'CODE',
  summary: 'Run this code, and show how long it took',
  description: DESCRIPTION,
  example: '%time $list = range(1, 100000);',
  run({ operands: [source], line }, workspace) {
    const showTime = startTiming('%time', workspace);
    const outcome = workspace.run(source, line);
    if (outcome.kind === 'ok' || outcome.kind === 'exit') showTime();
    return outcome;
  },
};

export const timeCell: Magic = {
  name: '%%time',
  summary: 'Run this cell, and show how long it took',
  description: DESCRIPTION,
  example: '%%time\n$list = range(1, 100000);\narray_sum($list)',
  body: 'cell',
  run: (_call, workspace) => workspace.afterCell(startTiming('%%time', workspace)),
};
