// The report that %shutdown, %gc and %whatif share.
import type { Box, Diagram } from '../inspect/diagram.ts';
import { focus } from '../inspect/focus.ts';
import { formatCount } from '../inspect/labels.ts';
import { decodeUtf8 } from '../php/values/bytes.ts';
import { numberBoxes, recordingTable, stepFacts } from '../render/recording.ts';
import { MAX_FACTS, paragraph, picture, quiet, warning } from '../render/report.ts';
import type { Block } from '../render/report.ts';
import type { PieceOutcome, Rehearsal, Workspace } from './workspace.ts';

const MAX_LISTED = 8;

export interface Framing {
  heading: Block[];
  /** Shown in place of an empty table. */
  ifNothing: string;
  /** The heap as it was before. */
  diagram: Diagram;
  remarks?: string[];
  facts?: object;
}

export function firstOf(items: string[], total = items.length): string[] {
  return total > MAX_LISTED ? [...items.slice(0, MAX_LISTED), `and ${formatCount(total - MAX_LISTED)} more`] : items;
}

function warningsOf({ recording, outcome, ended, undestructed, effects }: Rehearsal): string[] {
  const warnings = [...firstOf(recording.lateUses)];
  if ('message' in outcome) warnings.push(`${outcome.kind === 'exception' ? 'Uncaught ' : ''}${outcome.name}: ${outcome.message}`);
  if (outcome.kind === 'exit' && ended) warnings.push('It calls exit, so the request ends.');
  for (const [cause, objects] of undestructed) warnings.push(`The destructor never runs for ${firstOf(objects).join(', ')}: ${cause}.`);
  const deeds = firstOf(effects).join('; ');
  return effects.length === 0 ? warnings : [...warnings, `It would ${deeds}. The preview touched no file.`];
}

function isAffected({ order, change, garbage, kind }: Box): boolean {
  return order !== undefined || change !== undefined || garbage || kind === 'fold';
}

/** An interrupt is the only ending of a preview that fails the cell. */
export function showRehearsal(workspace: Workspace, rehearsal: Rehearsal, framing: Framing): PieceOutcome {
  const { recording: { entries, output, lateUses }, outcome, ended, undestructed, effects, exitStatus } = rehearsal;
  if (outcome.kind === 'interrupt') return outcome;
  const warnings = warningsOf(rehearsal);
  const table = entries.length > 0 ? recordingTable(entries) : paragraph(framing.ifNothing);
  const diagram = focus(numberBoxes(framing.diagram, entries), isAffected);
  const hasObjects = diagram.boxes.some((box) => box.kind !== 'roots');
  const blocks: Block[] = [
    ...framing.heading,
    { kind: 'beside', parts: [[table, ...warnings.map((text) => paragraph(warning(text)))], hasObjects ? [picture(diagram)] : []] },
    ...[...(framing.remarks ?? []), ...rehearsal.notes].map((text) => paragraph(quiet(text))),
  ];
  const steps = stepFacts(entries);
  const omitted = steps.splice(MAX_FACTS).length;
  const facts = { output: decodeUtf8(output), steps, omitted, warnings, lateUses, effects };
  const ending = { undestructed: [...undestructed.values()].flat().slice(0, MAX_FACTS), ...(ended ? { exitStatus } : {}) };
  workspace.show(blocks, { ...facts, ...ending, ...framing.facts });
  return { kind: 'ok' };
}
