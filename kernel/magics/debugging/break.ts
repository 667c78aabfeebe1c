import { isTracked } from '../../inspect/heap-index.ts';
import { formatCount, labelOf, oneLine } from '../../inspect/labels.ts';
import { countedAmong, resolveTargets } from '../../inspect/target.ts';
import { type Block, code, name, paragraph, quiet, warning } from '../../render/report.ts';
import { type Magic, UsageError } from '../magic.ts';
import type { Watch, Workspace } from '../workspace.ts';

/** Each is looked at before every statement. */
const MOST_WATCHES = 100;
const IDLE = {
  detached: 'No debugger is attached, so nothing stops yet. In JupyterLab, turn it on with the bug in the toolbar.',
  unavailable: 'This kernel has no debugger, so nothing stops. %life and %trace show the same changes.',
};

function living(watches: readonly Watch[]): Watch[] {
  return watches.filter(({ value }) => isTracked(value) && value.rc > 0);
}

function withWatchesOn(target: string, watches: readonly Watch[]): Watch[] {
  const values = countedAmong(resolveTargets(target));
  if (values.length === 0) throw new UsageError(`${oneLine(target)} has no count that could change`);
  const others = living(watches).filter(({ value }) => !values.includes(value));
  if (others.length + values.length > MOST_WATCHES) {
    throw new UsageError(
      `it watches ${MOST_WATCHES} values at most, and ${oneLine(target)} names ${formatCount(values.length)}`,
    );
  }
  return [...others, ...values.map((value) => ({ target, value }))];
}

function show(workspace: Workspace): void {
  const state = workspace.debuggerState;
  const breaks = living(workspace.watches).map(({ target, value }) => ({
    target,
    value: labelOf(value),
    refcount: value.rc,
  }));
  const rows = breaks.map(({ target, value, refcount }) => [code(oneLine(target)), name(value), formatCount(refcount)]);
  const blocks: Block[] = [
    { kind: 'table', columns: ['Target', 'Value', 'Refcount'], rows },
    paragraph(
      state === 'attached'
        ? quiet('The debugger stops when one of these counts changes, or the value dies.')
        : warning(IDLE[state]),
    ),
  ];
  const facts = { magic: '%break' as const, breaks, attached: state === 'attached' };
  workspace.show(breaks.length > 0 ? blocks : [paragraph('No value is watched.')], facts);
}

export const breakMagic: Magic = {
  name: '%break',
  operands: '[TARGET]',
  summary: "Stop in the debugger when a value's count changes, or it dies",
  description:
    "It needs JupyterLab's debugger. It watches the value, not the name. Without a target, it lists the values.",
  example: '$db = new stdClass;\n%break $db',
  options: { clear: { help: 'Watch none any more' } },
  run({ operands, options }, workspace) {
    const target = operands.at(0);
    if (options.clear && target !== undefined) throw new UsageError('--clear takes no target, and removes them all');
    // A bad target must be refused before the cell gets a place on the timeline.
    if (target !== undefined) withWatchesOn(target, workspace.watches);
    if (options.clear || target !== undefined) {
      workspace.change(
        () => (workspace.watches = target === undefined ? [] : withWatchesOn(target, workspace.watches)),
      );
    }
    show(workspace);
  },
};
